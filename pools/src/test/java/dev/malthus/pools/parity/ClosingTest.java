package dev.malthus.pools.parity;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.malthus.primitives.CrSemaphore;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/**
 * An acquire that overlaps {@code close} is ordered before it, or fails. This races real threads;
 * {@link FrayScenarios} explores the same on the semaphore and the pools step by step.
 */
class ClosingTest {
  private static final int ROUNDS = 100;

  @Test
  void noPermitLeavesASemaphoreOnceCloseHasReturned() {
    for (int round = 0; round < ROUNDS; round++) {
      CrSemaphore semaphore = new CrSemaphore(Integer.MAX_VALUE);
      // With more threads than processors, some are preempted in the middle of a call.
      List<Actor<?>> acquirers =
          Stream.<Actor<?>>generate(() -> Actor.run("acquirer", () -> acquireAll(semaphore)))
              .limit(2)
              .toList();
      Await.until("permits leave", () -> semaphore.availablePermits() < Integer.MAX_VALUE - 1_000);
      semaphore.close();
      int left = semaphore.availablePermits();
      acquirers.forEach(Actor::join);
      assertEquals(left, semaphore.availablePermits(), "in round " + round);
    }
  }

  private static void acquireAll(CrSemaphore semaphore) {
    assertThrows(
        IllegalStateException.class,
        () -> {
          while (true) {
            semaphore.acquire();
          }
        });
  }
}
