package dev.malthus.primitives.internal.waiting;

import org.jspecify.annotations.Nullable;

/**
 * What threads wait for, as the engine sees it. No method may block or run user code.
 *
 * <p>A supply counts its grants in the same atomic step that makes them. That lets the engine stop
 * running threads without hearing from each: it names a <i>checkpoint</i>, the count of grants at
 * which they must come and ask before they take any more.
 */
public interface Supply {
  /** What {@link #take} returns if there is too little. */
  Object SHORT = new Object();

  /** What {@link #take} returns if there is enough, but the checkpoint has been reached. */
  Object AT_CHECKPOINT = new Object();

  /** The checkpoint that is never reached. */
  long NO_CHECKPOINT = Long.MAX_VALUE;

  /** How far ahead a checkpoint may lie, so that a count that wraps cannot be mistaken for it. */
  int FURTHEST_CHECKPOINT = 1 << 29;

  /** Returns how much there is now, by a volatile read. It may err on the high side only. */
  int available();

  /** Returns how many grants have been made. Only the low 31 bits count, and they wrap around. */
  int grants();

  /** Tells whether waiting has been stopped for good. */
  boolean isClosed();

  /**
   * Carries out a request atomically, for this thread or on a waiter's behalf. The guard is held. A
   * refusal is {@link #SHORT} or {@link #AT_CHECKPOINT}. Anything else is success: the thing taken,
   * such as a queue's element, or {@link Outcome#GRANTED} if there is nothing to show. One untyped
   * result keeps the fast path free of allocation.
   */
  Object take(int amount, @Nullable Object item, long checkpoint);

  /** Does the same without the guard. A supply that needs the guard overrides this to take it. */
  default Object takeUnguarded(int amount, @Nullable Object item, long checkpoint) {
    return take(amount, item, checkpoint);
  }

  /** Returns the number of grants from one count to another; negative if the first is later. */
  static int grantsBetween(int earlier, int later) {
    return (later - earlier) << 1 >> 1;
  }

  /** Tells whether a count of grants has yet to reach a checkpoint. */
  static boolean isBefore(int grants, long checkpoint) {
    return checkpoint == NO_CHECKPOINT || grantsBetween(grants, (int) checkpoint) > 0;
  }
}
