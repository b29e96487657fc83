package dev.malthus.primitives;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;

/**
 * The MCS chain. One atomic swap fixes a waiter's age, so the race for the {@link Guard} that
 * follows has no say in the order.
 */
final class ArrivalChain {
  private static final VarHandle TAIL = Handles.find(MethodHandles.lookup(), "tail", Waiter.class);

  /** The last waiter culled, kept because the next arrival links itself to it. Guarded. */
  private Waiter culled = new Waiter(Waiter.State.DISMISSED, 0, null, false);

  @SuppressWarnings("UnusedVariable") // Swapped through TAIL.
  private volatile Waiter tail = culled;

  ArrivalChain() {
    culled.thread = null;
  }

  /**
   * Adds a waiter; any thread may call it. Between the swap and the link, later arrivals are out of
   * reach, so the caller must cull afterwards, on their behalf as well as its own.
   */
  void append(Waiter waiter) {
    Waiter predecessor = (Waiter) TAIL.getAndSet(this, waiter);
    predecessor.successor = waiter;
  }

  /** Moves every reachable waiter to the passive list, in arrival order. Needs the guard. */
  void cullInto(WaitList passive) {
    for (Waiter next = culled.successor; next != null; next = culled.successor) {
      culled.successor = null;
      culled = next;
      if (!next.isFinished()) { // It may have given up while out of reach.
        passive.add(next);
      }
    }
  }
}
