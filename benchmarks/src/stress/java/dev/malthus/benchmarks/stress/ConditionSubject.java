package dev.malthus.benchmarks.stress;

import static dev.malthus.benchmarks.stress.Checks.check;
import static dev.malthus.benchmarks.stress.Checks.checkEqual;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrCondition;
import dev.malthus.primitives.McscrLock;

/** One token behind a condition. It mostly gets a single signal, so losing one strands a waiter. */
final class ConditionSubject implements Subject {
  private final McscrLock lock;
  private final CrCondition returned;
  private int tokens = 1;

  ConditionSubject(AdmissionPolicy policy) {
    lock = new McscrLock(policy);
    returned = lock.newCondition();
  }

  @Override
  public void step(Dice dice) throws InterruptedException {
    if (take(dice)) {
      dice.dawdle();
      lock.lock();
      try {
        checkEqual(0, tokens++, "the tokens left while one is out");
        if (dice.oneIn(32)) {
          returned.signalAll();
        } else {
          returned.signal();
        }
      } finally {
        lock.unlock();
      }
    }
  }

  private boolean take(Dice dice) throws InterruptedException {
    lock.lock();
    try {
      while (tokens == 0) {
        if (!awaitSignal(dice)) {
          return false; // Without another look, which would make up for a swallowed signal.
        }
      }
      tokens--;
      return true;
    } finally {
      check(lock.getHoldCount() == 1, "a wait ends with the lock held");
      lock.unlock();
    }
  }

  @SuppressWarnings("WaitNotInLoop") // The caller has the loop.
  private boolean awaitSignal(Dice dice) throws InterruptedException {
    switch (dice.manner()) {
      case UNINTERRUPTIBLY -> returned.awaitUninterruptibly();
      case INTERRUPTIBLY -> returned.await();
      case TIMED, AT_ONCE -> {
        return returned.await(dice.nanos(), NANOSECONDS);
      }
    }
    return true;
  }

  @Override
  public void disturb(Dice dice) {
    check(returned.stats().waiting() >= 0, "the number of waiters is not negative");
  }

  @Override
  public void audit() {
    checkEqual(1, tokens, "the number of tokens");
    checkEqual(0, returned.stats().waiting() + lock.getQueueLength(), "the number of waiters");
    check(lock.tryLock(), "the lock is free");
  }
}
