package dev.malthus.pools;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ThreadFactory;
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
    Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
    ThreadFactory virtual =
        (ThreadFactory)
            Class.forName("java.lang.Thread$Builder").getMethod("factory").invoke(builder);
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
}
