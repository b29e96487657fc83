package dev.malthus.pools.internal.lending;

import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import org.jspecify.annotations.Nullable;

/** The place of one resource. A cell outlives its resource, and is then used for another. */
sealed class Cell<T> {
  /*
   * The state is a phase in the low two bits, and above them a count of the changes so far.
   *
   *   EMPTY -> HELD   by exchange: a thread is about to create a resource
   *   IDLE  -> HELD   by exchange: a thread will lend the resource, or destroy it
   *   HELD  -> HELD   by exchange: a lease ends, and the thread that ended it has more to do
   *   HELD  -> IDLE   by exchange if a lease ends, and otherwise by the holder
   *   HELD  -> EMPTY  by the holder
   *
   * A lease remembers the state in which it began, its ticket. Because of the count, one exchange
   * can both end the lease and offer the resource, and a second close finds the ticket void.
   *
   * Only the holder writes the other fields, and the next change of state publishes them. The
   * exceptions are the two hints that Shelf keeps here.
   */
  private static final int EMPTY = 0;
  private static final int IDLE = 1;
  private static final int HELD = 2;
  private static final int PHASE = 3;

  /** Unlike a VarHandle, an updater needs no linking at its first use, and so no memory. */
  @SuppressWarnings("rawtypes")
  private static final AtomicIntegerFieldUpdater<Cell> STATE =
      AtomicIntegerFieldUpdater.newUpdater(Cell.class, "state");

  final int index;
  private volatile int state;

  /** Volatile, so that a lease can read it first and check its ticket afterwards. */
  volatile @Nullable T resource;

  /** Whether the resource must be destroyed, and never lent again. */
  boolean spoiled;

  /** Whether the resource was created in the background and has never been lent. */
  boolean fresh;

  /** Higher for a resource that was returned later, and highest if it was as a favourite. */
  long returnOrder;

  /** For how many more borrows this cell may be a thread's favourite. */
  int favouredBorrows;

  // These two times are kept only if an option needs them.
  long idleSince;
  long endOfLife = Background.NEVER;

  private Cell(int index) {
    this.index = index;
  }

  static <T> Cell<T> empty(int index) {
    return new Padded<>(index);
  }

  /** Ends in a cache line of nothing, so that threads on neighbouring cells share no line. */
  @SuppressWarnings("unused")
  private static final class Padded<T> extends Cell<T> {
    private long pad0, pad1, pad2, pad3, pad4, pad5, pad6, pad7;

    Padded(int index) {
      super(index);
    }
  }

  int state() {
    return state;
  }

  static boolean isIdle(int state) {
    return (state & PHASE) == IDLE;
  }

  boolean takeIfIdle() {
    int seen = state;
    return isIdle(seen) && takeFrom(seen);
  }

  boolean takeIfEmpty() {
    int seen = state;
    return (seen & PHASE) == EMPTY && takeFrom(seen);
  }

  /** Makes the caller the holder, if the state is still the one that it saw. */
  boolean takeFrom(int seen) {
    return STATE.compareAndSet(this, seen, next(seen, HELD));
  }

  /** Ends a lease and makes the cell idle, if the lease is still open. */
  boolean offerFrom(int ticket) {
    return STATE.compareAndSet(this, ticket, next(ticket, IDLE));
  }

  void offer() {
    state = next(state, IDLE);
  }

  void vacate() {
    resource = null;
    spoiled = false;
    state = next(state, EMPTY);
  }

  private static int next(int state, int phase) {
    return (state | PHASE) + 1 + phase;
  }
}
