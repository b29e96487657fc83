package dev.malthus.primitives.internal.waiting;

import org.jspecify.annotations.Nullable;

/**
 * What threads wait for, as the engine sees it. No method may block or run user code.
 *
 * <p>A supply counts its grants in the same atomic step that makes them. That lets the engine stop
 * running threads without hearing from each: it names a <i>checkpoint</i>, the count of grants at
 * which they must come and ask before they take any more.
 */
public abstract class Supply {
  /** The result of an attempt that found too little. */
  public static final Object SHORT = new Object();

  /** The result of an attempt that found enough, but has reached the checkpoint. */
  public static final Object AT_CHECKPOINT = new Object();

  /** The checkpoint that is never reached. */
  public static final int NO_CHECKPOINT = -1;

  /** The value of {@link #wanted} while no supply, however large, needs a dispatch. */
  static final int NOTHING = -1;

  // The dispatcher writes these two under its guard. They are all that a fast path reads of it.

  /** The count of grants at which the eldest waiter could be due. */
  protected volatile int checkpoint = NO_CHECKPOINT;

  /** The least supply that a sleeping waiter could be served or woken for. */
  volatile int wanted = NOTHING;

  /** Returns how much there is now, by a volatile read. It may err on the high side only. */
  public abstract int available();

  /** Returns how many grants have been made. Only the low 30 bits count, and they wrap around. */
  public abstract int grants();

  /** Tells whether waiting has been stopped for good. */
  public boolean isClosed() {
    return false;
  }

  /** Returns how many threads are likely to hold some while none is left; zero if none do. */
  int holders() {
    return 0;
  }

  /**
   * Carries out a request atomically, for this thread or on a waiter's behalf, unless the count of
   * grants has reached the limit. A refusal is {@link #SHORT} or {@link #AT_CHECKPOINT}. Anything
   * else is success: the thing taken, such as a queue's element, or {@link Outcome#GRANTED}.
   */
  public abstract Object tryAcquire(int amount, @Nullable Object item, int limit);

  /** Tells whether a count of grants has yet to reach a checkpoint. */
  public static boolean isBefore(int grants, int checkpoint) {
    return checkpoint == NO_CHECKPOINT || grantsBetween(grants, checkpoint) > 0;
  }

  /** Returns the number of grants from one count to another; negative if the first is later. */
  static int grantsBetween(int earlier, int later) {
    return (later - earlier) << 2 >> 2;
  }
}
