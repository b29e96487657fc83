package dev.malthus.primitives;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import org.junit.jupiter.api.Test;

/** Deadlines among requests of different sizes. */
class MixedDeadlineTest {
  private static final long TIMEOUT_NANOS = MILLISECONDS.toNanos(400);

  @Test
  void aSmallRequestsDeadlineReservesNothingForALargeOneAheadOfIt() {
    CrSemaphore semaphore = new CrSemaphore(0);
    Actor<?> large = Actor.run("large", () -> semaphore.acquire(3)).awaitParked();
    long start = System.nanoTime();
    Actor<Boolean> small =
        Actor.call("small", () -> semaphore.tryAcquire(TIMEOUT_NANOS, NANOSECONDS));
    Await.until("its time is short", () -> System.nanoTime() - start > TIMEOUT_NANOS * 4 / 5);
    semaphore.release();
    boolean releasedInTime = System.nanoTime() - start < TIMEOUT_NANOS;
    assertTrue(small.join() || !releasedInTime, "it was refused while a permit lay free");
    semaphore.release(3);
    large.join();
  }
}
