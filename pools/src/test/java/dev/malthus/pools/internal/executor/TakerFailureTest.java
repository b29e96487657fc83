package dev.malthus.pools.internal.executor;

import static dev.malthus.primitives.AdmissionPolicy.lifo;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** While a user waits at an adaptive pool's queue, the limit is lifted. */
class TakerFailureTest {
  @Test
  void aTakerThatFailsAsItAdmitsJobsIsNoLongerCounted() {
    AtomicInteger takers = new AtomicInteger();
    Backlog failing =
        new Backlog(new Capacity(() -> 1, 1, lifo()), lifo()) {
          @Override
          void addTakers(int change) {
            if (takers.addAndGet(change) > 0) {
              throw new OutOfMemoryError("planted");
            }
          }
        };
    ThreadPoolExecutor owner =
        new ThreadPoolExecutor(0, 1, 1, SECONDS, new LinkedBlockingQueue<>());
    ElasticPool.Settings settings = new ElasticPool.Settings(null, 1, lifo(), lifo(), false);
    TaskQueue queue = new TaskQueue(new ElasticPool(owner, settings, "pool", () -> {}), failing);

    assertThrows(OutOfMemoryError.class, queue::take);
    assertEquals(0, takers.get());
  }
}
