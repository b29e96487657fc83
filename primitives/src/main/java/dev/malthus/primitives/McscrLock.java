package dev.malthus.primitives;

import dev.malthus.primitives.internal.waiting.LockGate;
import dev.malthus.primitives.internal.waiting.Outcome;
import dev.malthus.primitives.internal.waiting.Rules;
import dev.malthus.primitives.internal.waiting.Wait;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.concurrent.locks.AbstractOwnableSynchronizer;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;

/**
 * A reentrant mutex that keeps a few threads circulating and parks the rest: Dice's MCSCR lock,
 * behind a lock word that running threads may take.
 *
 * <p><b>Fairness</b> is that of its {@link AdmissionPolicy}. By default recent arrivals go first
 * and every wait is bounded. With {@link AdmissionPolicy#fifo()} it is a classic MCS lock.
 *
 * <p><b>Differences from {@code ReentrantLock}.</b> {@link #tryLock()} obeys the policy: it fails
 * while the lock is reserved for a waiter. The lock cannot be serialized or subclassed; it extends
 * {@code AbstractOwnableSynchronizer} only so that thread dumps and deadlock detection see its
 * owner.
 *
 * @serial exclude
 */
@SuppressWarnings({"serial", "InvalidBlockTag"})
public final class McscrLock extends AbstractOwnableSynchronizer implements Lock {
  private static final AtomicLongFieldUpdater<McscrLock> WORD =
      AtomicLongFieldUpdater.newUpdater(McscrLock.class, "word");

  final LockGate gate;

  /** See {@link LockGate}. */
  private volatile long word;

  /** Holds beyond the first. Only the owner touches it, and it is zero while the lock is free. */
  private int reentries;

  /** Creates a lock with the default policy, {@link AdmissionPolicy#mostlyLifo()}. */
  public McscrLock() {
    this(AdmissionPolicy.mostlyLifo());
  }

  /**
   * Creates a lock with the given policy.
   *
   * @param policy the order in which waiting threads get the lock
   */
  public McscrLock(AdmissionPolicy policy) {
    gate = new OwnGate(AdmissionPolicy.rulesOf(policy, "policy"));
  }

  @Override
  public void lock() {
    if (!tryLock()) {
      gate.awaitUninterruptibly(1, null);
      setExclusiveOwnerThread(Thread.currentThread());
    }
  }

  @Override
  public void lockInterruptibly() throws InterruptedException {
    Wait.throwIfInterrupted();
    if (!tryLock()) {
      gate.await(1, null);
      setExclusiveOwnerThread(Thread.currentThread());
    }
  }

  /**
   * Takes the lock if this thread holds it already, or if it is free and not reserved for a waiter.
   *
   * @return whether this thread now holds the lock
   */
  @Override
  public boolean tryLock() {
    return ownIf(gate.tryLock()) || reenter();
  }

  @Override
  public boolean tryLock(long time, TimeUnit unit) throws InterruptedException {
    long nanos = Wait.toNanos(time, unit);
    Wait.throwIfInterrupted();
    return tryLock() || ownIf(gate.await(1, null, nanos) == Outcome.GRANTED);
  }

  /**
   * Gives up one hold, and frees the lock if that was the last.
   *
   * @throws IllegalMonitorStateException if this thread does not hold the lock
   */
  @Override
  public void unlock() {
    requireHeld("unlock");
    if (reentries > 0) {
      reentries--;
    } else {
      release();
    }
  }

  /** {@return a new condition of this lock, with the lock's policy} */
  @Override
  public CrCondition newCondition() {
    return new CrCondition(this, gate.rules());
  }

  /**
   * Returns a new condition of this lock, with a policy of its own.
   *
   * @param policy the order in which the condition's waiters are signalled
   * @return the condition
   */
  public CrCondition newCondition(AdmissionPolicy policy) {
    return new CrCondition(this, AdmissionPolicy.rulesOf(policy, "policy"));
  }

  /** {@return how many holds this thread has on the lock; zero if it is not the owner} */
  public int getHoldCount() {
    return isHeldByCurrentThread() ? reentries + 1 : 0;
  }

  /** {@return whether this thread holds the lock} */
  public boolean isHeldByCurrentThread() {
    // A racy read, but only this thread ever writes this thread there.
    return getExclusiveOwnerThread() == Thread.currentThread();
  }

  /** {@return whether any thread holds the lock, or has been handed it} */
  public boolean isLocked() {
    return gate.available() == 0;
  }

  /** {@return whether the policy is strict arrival order} */
  public boolean isFair() {
    return gate.rules().isStrictFifo();
  }

  /** {@return whether any thread is in line for the lock} */
  public boolean hasQueuedThreads() {
    return getQueueLength() > 0;
  }

  /**
   * Tells whether a thread is in line for the lock.
   *
   * @param thread the thread to look for
   * @return whether it is in line
   */
  public boolean hasQueuedThread(Thread thread) {
    return gate.isWaiting(Objects.requireNonNull(thread, "thread is null"));
  }

  /** {@return the number of threads in line for the lock} */
  public int getQueueLength() {
    return gate.waiting();
  }

  /**
   * Tells whether any thread awaits a signal on a condition of this lock.
   *
   * @param condition a condition of this lock
   * @return whether it has waiters
   * @throws IllegalArgumentException if the condition is not one of this lock's
   * @throws IllegalMonitorStateException if this thread does not hold the lock
   */
  public boolean hasWaiters(Condition condition) {
    return getWaitQueueLength(condition) > 0;
  }

  /**
   * Counts the threads that await a signal on a condition of this lock.
   *
   * @param condition a condition of this lock
   * @return the number of its waiters
   * @throws IllegalArgumentException if the condition is not one of this lock's
   * @throws IllegalMonitorStateException if this thread does not hold the lock
   */
  public int getWaitQueueLength(Condition condition) {
    Objects.requireNonNull(condition, "condition is null");
    if (!(condition instanceof CrCondition own) || !own.belongsTo(this)) {
      throw new IllegalArgumentException("condition belongs to another lock: " + condition);
    }
    requireHeld("inspecting a condition");
    return own.waiting();
  }

  /** {@return a snapshot of the waiting for this lock} */
  public WaitStats stats() {
    return WaitStats.of(gate.waiting(), gate.site());
  }

  /** {@return the lock's identity, its owner and the number of waiting threads} */
  @Override
  public String toString() {
    Thread owner = getExclusiveOwnerThread();
    String state;
    if (owner != null) {
      state = "Locked by thread " + owner.getName();
    } else {
      state = isLocked() ? "Changing hands" : "Unlocked";
    }
    return super.toString() + "[" + state + ", waiting=" + getQueueLength() + "]";
  }

  void requireHeld(String action) {
    if (!isHeldByCurrentThread()) {
      throw new IllegalMonitorStateException(
          "%s needs the lock, but thread %s does not hold %s"
              .formatted(action, Thread.currentThread().getName(), this));
    }
  }

  /** Frees the lock for a condition wait, and returns what {@link #resume} must restore. */
  int releaseAllHolds() {
    int saved = reentries;
    reentries = 0;
    release();
    return saved;
  }

  /** Records the holds of a thread that has taken the lock word back after a condition wait. */
  void resume(int savedReentries) {
    setExclusiveOwnerThread(Thread.currentThread());
    reentries = savedReentries;
  }

  private boolean reenter() {
    if (!isHeldByCurrentThread()) {
      return false;
    }
    if (reentries == Integer.MAX_VALUE - 1) {
      throw new Error("Maximum lock count exceeded");
    }
    reentries++;
    return true;
  }

  private boolean ownIf(boolean acquired) {
    if (acquired) {
      setExclusiveOwnerThread(Thread.currentThread());
    }
    return acquired;
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the holder changes the word of a held lock.
  private void release() {
    setExclusiveOwnerThread(null);
    LockGate held = gate; // The field would be read again after the volatile write.
    word++;
    held.signal();
  }

  private final class OwnGate extends LockGate {
    OwnGate(Rules rules) {
      super(rules);
    }

    @Override
    protected long word() {
      return word;
    }

    @Override
    protected boolean advanceFrom(long seen) {
      return WORD.compareAndSet(McscrLock.this, seen, seen + 1);
    }

    @Override
    protected Object blocker() {
      return McscrLock.this;
    }
  }
}
