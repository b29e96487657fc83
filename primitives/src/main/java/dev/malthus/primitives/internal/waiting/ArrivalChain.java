package dev.malthus.primitives.internal.waiting;

import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;

/**
 * The queue by which waiters reach the wait list: the chain of an MCS lock. One atomic swap fixes a
 * waiter's age, so the race for the {@link Guard} that follows has no say in the order.
 */
final class ArrivalChain {
  private static final AtomicReferenceFieldUpdater<ArrivalChain, Waiter> TAIL =
      AtomicReferenceFieldUpdater.newUpdater(ArrivalChain.class, Waiter.class, "tail");

  /** The last waiter moved to the list, kept because the next arrival links to it. Guarded. */
  private Waiter moved = new Waiter(0, Waiter.NO_DEADLINE);

  @SuppressWarnings("UnusedVariable") // Swapped through TAIL.
  private volatile Waiter tail = moved;

  ArrivalChain() {
    moved.thread = null;
  }

  /**
   * Adds a waiter; any thread may call it. Between the swap and the link, later arrivals are out of
   * reach, so the caller must dispatch afterwards, on their behalf as well as its own.
   */
  void append(Waiter waiter) {
    TAIL.getAndSet(this, waiter).successor = waiter;
  }

  /** Moves every reachable waiter to the list, in arrival order. Needs the guard. */
  void moveTo(WaitList list) {
    for (Waiter next = moved.successor; next != null; next = moved.successor) {
      moved.successor = null;
      moved = next;
      if (!next.isFinished()) { // It may have given up while out of reach.
        list.add(next);
      }
    }
  }
}
