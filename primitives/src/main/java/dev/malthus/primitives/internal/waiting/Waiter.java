package dev.malthus.primitives.internal.waiting;

import dev.malthus.primitives.internal.runtime.Threads;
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
   * WAITING   TIMING     the guard's holder      it is to check that a virtual heir answers
   * TIMING    WAITING    its thread, guarded     it has slept for one grace period
   * TIMING    WOKEN      the guard's holder      as from WAITING
   * any other FINISHED   the guard's holder      its wait has an outcome
   */
  enum State {
    ON_HOLD,
    WAITING,
    TIMING,
    WOKEN,
    FINISHED
  }

  /** The timeout of a waiter whose order in line no deadline should affect. */
  public static final long NO_DEADLINE = Long.MAX_VALUE;

  /**
   * How long a woken virtual thread has to answer: far above the delay of a scheduler that has a
   * carrier, and short for those who wait behind it.
   */
  static final long FIRST_GRACE_NANOS = 10_000_000;

  /** Limits what a waiter that can run only at the wrong times costs the others. */
  private static final int MOST_DOUBLINGS = 3;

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

  /** When it was last woken, if its thread is virtual. Guarded. */
  long wokenAt;

  /** How often it has failed to answer a wake-up in time. Guarded. */
  byte lapses;

  /** The next arrival in the {@link ArrivalChain}. */
  volatile @Nullable Waiter successor;

  /** The next in a batch that one thread has taken out of a list, to signal or unpark. */
  @Nullable Waiter nextInBatch;

  // Owned by the WaitList: its place in arrival order, and its progress toward being due.
  boolean listed;
  boolean setAside;
  @Nullable Waiter older;
  @Nullable Waiter younger;
  long sequence;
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
    this(amount, null, false, timeoutNanos);
  }

  Waiter(int amount, @Nullable Object item, boolean showsInterrupt, long timeoutNanos) {
    Thread current = Thread.currentThread();
    this.thread = current;
    this.virtual = Threads.isVirtual(current);
    this.amount = amount;
    this.item = item;
    this.showsInterrupt = showsInterrupt;
    this.timeoutNanos = timeoutNanos;
    this.state = State.WAITING;
  }

  /** Settles the race between a signal and a cancellation; true for the one winner. */
  boolean leaveHold(State next) {
    return STATE.compareAndSet(this, State.ON_HOLD, next);
  }

  boolean isFinished() {
    return state == State.FINISHED;
  }

  /** Whether it is a virtual thread that was woken, and has had its time to answer. */
  boolean hasLapsed() {
    return virtual
        && !isOfCurrentThread()
        && System.nanoTime() - wokenAt >= FIRST_GRACE_NANOS << lapses;
  }

  /** A waiter that was merely slow gets twice as long the next time. */
  void countLapse() {
    lapses = (byte) Math.min(lapses + 1, MOST_DOUBLINGS);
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
