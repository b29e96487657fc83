package dev.malthus.primitives;

import dev.malthus.primitives.Waiter.State;
import java.util.ArrayList;
import java.util.Date;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Condition;
import org.jspecify.annotations.Nullable;

/**
 * A condition of a {@link McscrLock} whose {@link #signal} follows an {@link AdmissionPolicy}.
 *
 * <p><b>Fairness.</b> By default a signal goes to the thread that began to wait last, and to the
 * eldest once its patience has run out; each signal to another thread is an overtake. A signalled
 * thread then waits for the lock under the lock's policy, and sleeps on until the lock is free.
 *
 * <p><b>Differences from the JDK's conditions.</b> Signals do not go in arrival order unless the
 * policy is {@link AdmissionPolicy#fifo()}. {@link #awaitUntil} reads the wall clock when it
 * starts, and does not end early if the clock is set forward.
 *
 * <p>Every {@code await} and {@code signal} method throws {@link IllegalMonitorStateException}
 * unless the calling thread holds the lock.
 */
public final class CrCondition implements Condition {
  /*
   * The lock protects the list. A waiter that gives up does not hold the lock, so it races the
   * signaller with one compare-and-set on its state. If it wins, the signal goes to the next
   * waiter, and it unlinks itself once it has the lock back. If it loses, it counts as signalled.
   */

  private final McscrLock lock;
  private final WaitList waiters;
  private final Spinner spinner;
  private final WaitSite site = new WaitSite(this, WaitSite.Kind.CONDITION);

  /** Unlike the list's size, it leaves out those who gave up, and can be read without the lock. */
  private final AtomicInteger waiting = new AtomicInteger();

  CrCondition(McscrLock lock, AdmissionPolicy policy) {
    this.lock = lock;
    this.waiters = new WaitList(policy);
    this.spinner = new Spinner(policy);
  }

  @Override
  public void await() throws InterruptedException {
    sleepInterruptibly(new Wait(site, Wait.Mode.INTERRUPTIBLE, 0));
  }

  @Override
  public void awaitUninterruptibly() {
    sleepUntilSignal(new Wait(site, Wait.Mode.UNINTERRUPTIBLE, 0));
  }

  @Override
  public long awaitNanos(long nanosTimeout) throws InterruptedException {
    Wait wait = new Wait(site, Wait.Mode.TIMED, nanosTimeout);
    sleepInterruptibly(wait);
    return wait.remainingNanos();
  }

  @Override
  public boolean await(long time, TimeUnit unit) throws InterruptedException {
    return sleepInterruptibly(new Wait(site, Wait.Mode.TIMED, Wait.toNanos(time, unit)));
  }

  @Override
  @SuppressWarnings("JavaUtilDate") // The interface demands it.
  public boolean awaitUntil(Date deadline) throws InterruptedException {
    long deadlineMillis = Objects.requireNonNull(deadline, "deadline is null").getTime();
    long now = System.currentTimeMillis();
    long nanos = TimeUnit.MILLISECONDS.toNanos(Math.max(now, deadlineMillis) - now);
    return sleepInterruptibly(new Wait(site, Wait.Mode.TIMED, nanos))
        || System.currentTimeMillis() < deadlineMillis;
  }

  @Override
  public void signal() {
    lock.requireHeld("signal");
    boolean promoting = waiters.due() != null;
    Waiter waiter = claimNext();
    if (waiter != null) {
      if (promoting) {
        site.countPromotion();
      }
      lock.dispatcher().enqueue(waiter);
    }
  }

  @Override
  public void signalAll() {
    lock.requireHeld("signalAll");
    if (waiters.size() > 0) {
      List<Waiter> batch = new ArrayList<>(waiters.size());
      for (Waiter waiter = claimNext(); waiter != null; waiter = claimNext()) {
        batch.add(waiter);
      }
      lock.dispatcher().enqueueAll(batch);
    }
  }

  /** {@return a snapshot of the waiting for signals; the lock need not be held} */
  public WaitStats stats() {
    return site.stats(waiting());
  }

  /** {@return the condition's identity and the number of waiting threads} */
  @Override
  public String toString() {
    return super.toString() + "[waiting=" + waiting() + "]";
  }

  boolean belongsTo(McscrLock candidate) {
    return lock == candidate;
  }

  int waiting() {
    return waiting.get();
  }

  /** Removes waiters in the policy's order until one accepts the signal. */
  private @Nullable Waiter claimNext() {
    for (Waiter waiter = waiters.next(); waiter != null; waiter = waiters.next()) {
      boolean accepted = waiter.leaveHold(State.WAITING);
      waiters.overtaken(accepted ? 1 : 0);
      waiters.remove(waiter);
      if (accepted) {
        waiting.decrementAndGet();
        return waiter;
      }
    }
    return null;
  }

  private boolean sleepInterruptibly(Wait wait) throws InterruptedException {
    Wait.throwIfInterrupted();
    boolean signalled = sleepUntilSignal(wait);
    if (!signalled) {
      Wait.throwIfInterrupted();
    }
    return signalled;
  }

  private boolean sleepUntilSignal(Wait wait) {
    lock.requireHeld("await");
    Waiter waiter = new Waiter(State.ON_HOLD, 1, null, false);
    waiters.add(waiter);
    waiting.incrementAndGet();
    int holds = lock.releaseAllHolds();

    spinner.spinUntilCalled(waiter, wait);
    while (waiter.state == State.ON_HOLD && !wait.isOver()) {
      wait.park(waiter, State.ON_HOLD);
    }
    boolean signalled = !waiter.leaveHold(State.DISMISSED);
    if (!signalled) {
      waiting.decrementAndGet();
      if (!wait.isInterrupted()) {
        site.countTimeout();
      }
    }

    lock.reacquire(waiter, signalled, holds);
    if (!signalled) {
      waiters.remove(waiter);
    }
    wait.end(signalled);
    return signalled;
  }
}
