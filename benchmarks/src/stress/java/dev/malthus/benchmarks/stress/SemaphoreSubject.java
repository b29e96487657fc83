package dev.malthus.benchmarks.stress;

import static dev.malthus.benchmarks.stress.Checks.check;
import static dev.malthus.benchmarks.stress.Checks.checkEqual;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrSemaphore;
import java.util.concurrent.atomic.AtomicInteger;

/** Requests of mixed sizes on a semaphore that is resized, drained and closed. */
final class SemaphoreSubject implements Subject {
  /** Also the fewest permits, so that every request can be met. */
  private static final int LARGEST_REQUEST = 3;

  private static final int MOST_PERMITS = 6;

  private final CrSemaphore semaphore;
  private final AtomicInteger held = new AtomicInteger();
  private int permits = LARGEST_REQUEST;

  SemaphoreSubject(AdmissionPolicy policy) {
    semaphore = new CrSemaphore(permits, policy);
  }

  @Override
  public void step(Dice dice) throws InterruptedException {
    int taken;
    try {
      taken = acquire(1 + dice.below(LARGEST_REQUEST), dice);
    } catch (IllegalStateException refused) {
      check(semaphore.isClosed(), "only a closed semaphore refuses");
      return;
    }
    if (taken > 0) {
      check(held.addAndGet(taken) <= MOST_PERMITS, "no more permits are held than exist");
      dice.dawdle();
      held.addAndGet(-taken);
      semaphore.release(taken);
    }
  }

  private int acquire(int wanted, Dice dice) throws InterruptedException {
    switch (dice.manner()) {
      case UNINTERRUPTIBLY -> semaphore.acquireUninterruptibly(wanted);
      case INTERRUPTIBLY -> semaphore.acquire(wanted);
      case TIMED -> {
        return semaphore.tryAcquire(wanted, dice.nanos(), NANOSECONDS) ? wanted : 0;
      }
      case AT_ONCE -> {
        return semaphore.tryAcquire(wanted) ? wanted : 0;
      }
    }
    return wanted;
  }

  @Override
  public void disturb(Dice dice) {
    int size = LARGEST_REQUEST + dice.below(MOST_PERMITS - LARGEST_REQUEST + 1);
    semaphore.release(Math.max(0, size - permits));
    semaphore.reducePermits(Math.max(0, permits - size));
    permits = size;
    // Draining would forgive a debt, and only this thread can cause one.
    if (dice.oneIn(4) && semaphore.availablePermits() > 0) {
      semaphore.release(semaphore.drainPermits());
    }
  }

  @Override
  public void shutDown(Dice dice) {
    semaphore.close();
  }

  @Override
  public void audit() {
    checkEqual(permits, semaphore.availablePermits(), "the number of permits");
    checkEqual(0, semaphore.getQueueLength(), "the number of waiters");
  }
}
