package dev.malthus.primitives.internal.waiting;

import java.util.Objects;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/** One thread's place in line, for the length of one call. Never reused. */
public final class Waiter {
  /*
   * From      To         By                      When
   * ON_HOLD   WAITING    a signaller (CAS)       it moves from a condition to the lock's gate
   * ON_HOLD   FINISHED   its thread (CAS)        it times out or is interrupted before a signal
   * WAITING   WOKEN      the guard's holder      it is woken to take supply by itself
   * WOKEN     WAITING    the guard's holder      a running thread was quicker
   * either    FINISHED   the guard's holder      its wait has an outcome
   */
  enum State {
    ON_HOLD,
    WAITING,
    WOKEN,
    FINISHED
  }

  /** The timeout of a waiter whose order in line no deadline should affect. */
  public static final long NO_DEADLINE = Long.MAX_VALUE;

  private static final AtomicReferenceFieldUpdater<Waiter, State> STATE =
      AtomicReferenceFieldUpdater.newUpdater(Waiter.class, State.class, "state");

  /** How much of the supply the request needs. */
  final int amount;

  /** How long it will wait before its call counts as refused. */
  final long timeoutNanos;

  /** Whether its thread needs a carrier, and so may be unable to run when it is woken. */
  final boolean virtual;

  /** Whether an interrupt ends its wait, and other threads can see that interrupt. */
  private final boolean showsInterrupt;

  volatile State state;

  /** Cleared by the thread as it leaves. A racing reader at worst skips a needless unpark. */
  @Nullable Thread thread;

  /** The request's argument, then what it took or an {@link Outcome}. Published by the state. */
  @Nullable Object item;

  /** What its request threw instead. Published likewise. */
  @Nullable OutOfMemoryError failure;

  // When it was last woken, by the clock and in grants. Published likewise.
  long wokenAt;
  int grantsWhenWoken;

  /** How often it has failed to answer a wake-up in time. Guarded. */
  byte lapses;

  // Hints: whether it may put off its answer to a wake-up, and whether it is asleep to do so.
  volatile boolean mayNap;
  volatile boolean napping;

  /** The next arrival in the {@link ArrivalChain}. */
  volatile @Nullable Waiter successor;

  /** The next in a batch that one thread has taken out of a list, to signal or unpark. */
  @Nullable Waiter nextInBatch;

  // Owned by the WaitList: its place in arrival order, and its progress toward being due.
  boolean listed;
  boolean setAside;
  @Nullable Waiter older;
  @Nullable Waiter younger;
  long ticket;
  long arrivedAt;
  long eldestSince;
  int overtakesLeft;

  // Owned by the GrantOrder: its place in that tree, and the least values of its subtree.
  @Nullable Waiter parent;
  @Nullable Waiter ahead;
  @Nullable Waiter behind;
  int leastAmount;
  long leastPlatformAmount;
  long earliestHurry;
  long earliestDue;

  /** Makes a request that has no argument and ignores interrupts, for use with a wait list. */
  public Waiter(int amount, long timeoutNanos) {
    this(State.WAITING, amount, null, false, timeoutNanos);
  }

  Waiter(
      State state, int amount, @Nullable Object item, boolean showsInterrupt, long timeoutNanos) {
    Thread current = Thread.currentThread();
    this.thread = current;
    this.virtual = Threads.isVirtual(current);
    this.amount = amount;
    this.item = item;
    this.showsInterrupt = showsInterrupt;
    this.timeoutNanos = timeoutNanos;
    this.state = state;
  }

  /** Settles the race between a signal and a cancellation; true for the one winner. */
  boolean leaveHold(State next) {
    return STATE.compareAndSet(this, State.ON_HOLD, next);
  }

  boolean isFinished() {
    return state == State.FINISHED;
  }

  /** Whether its thread has been told to run. */
  boolean isCalled() {
    State current = state;
    return current == State.WOKEN || current == State.FINISHED;
  }

  boolean isOfCurrentThread() {
    return thread == Thread.currentThread();
  }

  boolean isInterrupted() {
    Thread waiting = thread;
    return showsInterrupt && waiting != null && waiting.isInterrupted();
  }

  /** Returns the result of a finished wait, and lets go of all that the waiter refers to. */
  Object collect() {
    Object result = item;
    item = null;
    thread = null;
    if (failure != null) {
      throw failure;
    }
    return Objects.requireNonNull(result);
  }
}
