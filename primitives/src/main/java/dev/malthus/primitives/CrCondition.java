package dev.malthus.primitives;

import dev.malthus.primitives.internal.runtime.StackProbe;
import dev.malthus.primitives.internal.waiting.Gate;
import dev.malthus.primitives.internal.waiting.Outcome;
import dev.malthus.primitives.internal.waiting.Rules;
import dev.malthus.primitives.internal.waiting.SignalLine;
import dev.malthus.primitives.internal.waiting.Wait;
import java.util.Date;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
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
  static {
    Gate.preload(SignalLine.class, SignalLine.Stay.class);
  }

  private final McscrLock lock;
  private final Rules rules;

  /** Made, under the lock, by the first thread that waits. */
  private volatile @Nullable SignalLine line;

  CrCondition(McscrLock lock, Rules rules) {
    this.lock = lock;
    this.rules = rules;
  }

  @Override
  public void await() throws InterruptedException {
    sleepInterruptibly(Wait.Mode.INTERRUPTIBLE, Long.MAX_VALUE);
  }

  @Override
  public void awaitUninterruptibly() {
    sleep(Wait.Mode.UNINTERRUPTIBLE, Long.MAX_VALUE);
  }

  @Override
  public long awaitNanos(long nanosTimeout) throws InterruptedException {
    long start = System.nanoTime();
    sleepInterruptibly(Wait.Mode.TIMED, nanosTimeout);
    return Math.max(0, nanosTimeout) - (System.nanoTime() - start);
  }

  @Override
  public boolean await(long time, TimeUnit unit) throws InterruptedException {
    return sleepInterruptibly(Wait.Mode.TIMED, Wait.toNanos(time, unit));
  }

  @Override
  @SuppressWarnings("JavaUtilDate") // The interface demands it.
  public boolean awaitUntil(Date deadline) throws InterruptedException {
    long deadlineMillis = Objects.requireNonNull(deadline, "deadline is null").getTime();
    long now = System.currentTimeMillis();
    long nanos = TimeUnit.MILLISECONDS.toNanos(Math.max(now, deadlineMillis) - now);
    return sleepInterruptibly(Wait.Mode.TIMED, nanos)
        || System.currentTimeMillis() < deadlineMillis;
  }

  @Override
  public void signal() {
    lock.requireHeld("signal");
    SignalLine waiters = line;
    if (waiters != null) {
      waiters.signal();
    }
  }

  @Override
  public void signalAll() {
    lock.requireHeld("signalAll");
    SignalLine waiters = line;
    if (waiters != null) {
      waiters.signalAll();
    }
  }

  /** {@return a snapshot of the waiting for signals; the lock need not be held} */
  public WaitStats stats() {
    SignalLine waiters = line;
    return WaitStats.of(waiting(), waiters == null ? null : waiters.site());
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
    SignalLine waiters = line;
    return waiters == null ? 0 : waiters.waiting();
  }

  private boolean sleepInterruptibly(Wait.Mode mode, long nanos) throws InterruptedException {
    Wait.throwIfInterrupted();
    Outcome outcome = sleep(mode, nanos);
    if (outcome != Outcome.GRANTED && (Thread.interrupted() || outcome == Outcome.INTERRUPTED)) {
      throw new InterruptedException();
    }
    return outcome == Outcome.GRANTED;
  }

  private Outcome sleep(Wait.Mode mode, long nanos) {
    lock.requireHeld("await");
    StackProbe.requireTwice(); // Taking the lock back is a slow path within this one.
    SignalLine.Stay stay = join(mode, nanos);
    int holds = lock.releaseAllHolds();
    try {
      return stay != null ? stay.await() : sleepWithoutMemory(nanos);
    } finally {
      lock.resume(holds);
    }
  }

  private SignalLine.@Nullable Stay join(Wait.Mode mode, long nanos) {
    try {
      SignalLine waiters = line;
      if (waiters == null) {
        waiters = new SignalLine(lock.gate, rules, this);
        line = waiters;
      }
      return waiters.join(mode, nanos);
    } catch (OutOfMemoryError heapIsFull) {
      return null;
    }
  }

  /** Lets other threads have the lock for a moment, and returns as a spurious wake-up. */
  private Outcome sleepWithoutMemory(long nanos) {
    try {
      Wait.sleepThroughInterrupt(Math.min(nanos, Gate.NO_MEMORY_SLEEP_NANOS));
    } finally {
      lock.gate.lock();
    }
    return nanos <= Gate.NO_MEMORY_SLEEP_NANOS ? Outcome.TIMED_OUT : Outcome.GRANTED;
  }
}
