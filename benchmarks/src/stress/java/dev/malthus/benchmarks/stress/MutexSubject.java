package dev.malthus.benchmarks.stress;

import static dev.malthus.benchmarks.stress.Checks.check;
import static dev.malthus.benchmarks.stress.Checks.checkEqual;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.McscrLock;
import java.util.concurrent.atomic.LongAdder;

/** A plain counter under the mutex, which loses an increment if two threads are ever inside. */
final class MutexSubject implements Subject {
  private final McscrLock lock;
  private final LongAdder entries = new LongAdder();
  private long count;

  MutexSubject(AdmissionPolicy policy) {
    lock = new McscrLock(policy);
  }

  @Override
  public void step(Dice dice) throws InterruptedException {
    if (enter(dice)) {
      long before = count;
      dice.dawdle();
      if (dice.oneIn(8)) {
        check(lock.tryLock() && lock.getHoldCount() == 2, "the owner can enter again");
        lock.unlock();
      }
      count = before + 1;
      lock.unlock();
      entries.increment();
    }
  }

  @SuppressWarnings("LockNotBeforeTry") // A failure ends the whole run.
  private boolean enter(Dice dice) throws InterruptedException {
    switch (dice.manner()) {
      case UNINTERRUPTIBLY -> lock.lock();
      case INTERRUPTIBLY -> lock.lockInterruptibly();
      case TIMED -> {
        return lock.tryLock(dice.nanos(), NANOSECONDS);
      }
      case AT_ONCE -> {
        return lock.tryLock();
      }
    }
    return true;
  }

  @Override
  public void disturb(Dice dice) {
    check(lock.stats().waiting() >= 0, "the number of waiters is not negative");
  }

  @Override
  public void audit() {
    checkEqual(entries.sum(), count, "the count kept under the lock");
    checkEqual(0, lock.getQueueLength(), "the number of waiters");
    check(lock.tryLock(), "the lock is free");
  }
}
