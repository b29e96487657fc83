package dev.malthus.pools;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledForJreRange(min = JRE.JAVA_21)
class ExecutorOnNewerJdkTest extends ExecutorFixture {
  private static final int THREADS = 2_000;

  @ParameterizedTest
  @ValueSource(strings = {"fixed", "built", "adaptive"})
  void closeWaitsForVirtualThreadsThatWaitForEachOther(String kind) throws Exception {
    ThreadFactory virtual = VirtualThreads.factory();
    CrThreadPoolExecutor pool =
        switch (kind) {
          case "fixed" -> stoppedAfterTest(CrExecutors.newFixedThreadPool(THREADS, virtual));
          case "built" -> build(upTo(THREADS).threadFactory(virtual).name("virtual"));
          default -> stoppedAfterTest(CrExecutors.newAdaptiveThreadPool(THREADS, virtual));
        };
    // The first meeting starts the threads, and the second has to wake them.
    for (int round = 0; round < 2; round++) {
      awaitIdle(pool);
      CountDownLatch meeting = new CountDownLatch(THREADS);
      for (int task = 0; task < THREADS; task++) {
        var unused =
            pool.submit(
                () -> {
                  meeting.countDown();
                  meeting.await();
                  return null;
                });
      }
    }
    assertEquals(THREADS, pool.getConcurrencyLimit());
    assertEquals(kind.equals("adaptive"), pool.toString().contains("its threads are virtual"));
    ((AutoCloseable) pool).close();
    assertTrue(pool.isTerminated());
    assertEquals(2 * THREADS, pool.getCompletedTaskCount());
    assertEquals(THREADS, pool.getLargestPoolSize());
  }

  @Test
  void shutdownNowReturnsATaskThatIsReservedForAVirtualWorker() throws Exception {
    AdmissionPolicy dueAtOnce = AdmissionPolicy.mostlyLifo().withPatience(Duration.ZERO, 0);
    for (int round = 0; round < 300; round++) {
      CrThreadPoolExecutor pool =
          build(upTo(1).threadFactory(VirtualThreads.factory()).idlePolicy(dueAtOnce));
      pool.submit(() -> {}).get();
      awaitIdle(pool);
      Future<?> task = pool.submit(() -> {});
      int returned = pool.shutdownNow().size();
      assertTrue(
          pool.awaitTermination(Await.DEADLINE.toSeconds(), TimeUnit.SECONDS), pool::toString);
      assertEquals(task.isDone() ? 0 : 1, returned);
    }
  }
}
