package dev.malthus.primitives;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** One thread's place in line, for the length of one call. Never reused. */
final class Waiter {
  /*
   * From      To         By                      When
   * ON_HOLD   WAITING    a signaller (CAS)       it moves from a condition to the lock's gate
   * ON_HOLD   DISMISSED  its thread (CAS)        it times out or is interrupted before a signal
   * WAITING   WOKEN      the guard's holder      it is picked as the scout
   * WOKEN     WAITING    its thread, guard held  it lost to a barger
   * either    GRANTED    the guard's holder      its request was carried out
   * either    DISMISSED  the guard's holder      timeout, interrupt or close
   */
  enum State {
    ON_HOLD,
    WAITING,
    WOKEN,
    GRANTED,
    DISMISSED
  }

  private static final VarHandle STATE = Handles.find(MethodHandles.lookup(), "state", State.class);

  /** How much of the supply the request needs. */
  final int amount;

  /** Whether an interrupt ends the wait at a gate. */
  final boolean interruptible;

  volatile State state;

  /** Cleared by the thread as it leaves. A racing reader at worst skips a needless unpark. */
  @Nullable Thread thread;

  /** The request's argument, then its result. Published by the write of {@link #state}. */
  @Nullable Object item;

  /** What its request threw instead. Published likewise. */
  @Nullable OutOfMemoryError failure;

  // When it last became the scout, by the clock and in grants. Published by the write of state.
  long wokenAt;
  int grantsWhenWoken;

  /** Whether it is the scout and has chosen to sleep a little. Only a hint. */
  volatile boolean napping;

  /** The next arrival in the {@link ArrivalChain}. */
  volatile @Nullable Waiter successor;

  // Owned by the WaitList: its neighbours in grant order and in arrival order.
  @Nullable Waiter ahead;
  @Nullable Waiter behind;
  @Nullable Waiter older;
  @Nullable Waiter younger;
  boolean listed;

  /** Owned by the thread that finished this waiter, until it has unparked it. */
  @Nullable Waiter nextToUnpark;

  Waiter(State state, int amount, @Nullable Object item, boolean interruptible) {
    this.thread = Thread.currentThread();
    this.amount = amount;
    this.item = item;
    this.interruptible = interruptible;
    this.state = state;
  }

  /** Settles the race between a signal and a cancellation; true for the one winner. */
  boolean leaveHold(State next) {
    return STATE.compareAndSet(this, State.ON_HOLD, next);
  }

  boolean isFinished() {
    State current = state;
    return current == State.GRANTED || current == State.DISMISSED;
  }

  boolean isInterrupted() {
    Thread waiting = thread;
    return interruptible && waiting != null && waiting.isInterrupted();
  }

  /** Returns the result of a finished wait, and lets go of all that the waiter refers to. */
  @Nullable Object collect() {
    Object result = item;
    item = null;
    thread = null;
    if (failure != null) {
      throw failure;
    }
    return result;
  }
}
