package dev.malthus.pools;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

class ShutdownDuringThreadStartTest {
  @Test
  void aTaskThatCountedOnTheCancelledThreadStillRuns() throws InterruptedException {
    CrThreadPoolExecutor pool = CrExecutors.newFixedThreadPool(1);
    AtomicBoolean first = new AtomicBoolean(true);
    AtomicBoolean ran = new AtomicBoolean();
    pool.setThreadFactory(
        worker -> {
          if (first.getAndSet(false)) {
            pool.execute(() -> ran.set(true));
            pool.shutdown();
          }
          return new Thread(worker);
        });

    assertThrows(RejectedExecutionException.class, () -> pool.execute(() -> {}));
    assertTrue(pool.awaitTermination(10, SECONDS), "the pool terminates");
    assertTrue(ran.get(), "the accepted task ran");
  }
}
