package dev.malthus.pools;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

class ExecutorSettingsTest extends ExecutorFixture {
  private static void assertRefused(Executable misuse, String... words) {
    String message = assertThrows(IllegalArgumentException.class, misuse).getMessage();
    for (String word : words) {
      assertTrue(message.contains(word), message);
    }
  }

  @Test
  void badSettingsFailAtOnceWithTheirNameAndValue() {
    assertRefused(() -> CrExecutors.newFixedThreadPool(0), "threads", "0");
    assertRefused(() -> upTo(0), "maxThreads", "0");
    assertRefused(() -> upTo(1).coreThreads(-2), "coreThreads", "-2");
    assertRefused(() -> upTo(1).queueCapacity(-1), "queueCapacity", "-1");
    assertRefused(() -> upTo(1).keepAlive(Duration.ofSeconds(-3)), "keepAlive", "-3");
    assertRefused(() -> upTo(1).blockWhenFull(Duration.ofSeconds(-3)), "blockWhenFull", "-3");
    assertRefused(() -> upTo(1).name(" "), "name");
    assertThrows(NullPointerException.class, () -> upTo(1).idlePolicy(null));
    assertThrows(NullPointerException.class, () -> upTo(1).rejectionHandler(null));
  }

  @Test
  void contradictorySettingsFailInBuildWithBothNames() {
    assertRefused(upTo(2).coreThreads(3)::build, "coreThreads", "3", "maxThreads", "2");
    assertRefused(upTo(2).blockWhenFull(FOREVER)::build, "blockWhenFull", "queueCapacity");
  }

  @Test
  void missingSettingsFollowFromTheGivenOnes() {
    CrThreadPoolExecutor plain = build(CrThreadPoolExecutor.builder());
    assertEquals(0, plain.getCorePoolSize());
    assertEquals(Runtime.getRuntime().availableProcessors(), plain.getMaximumPoolSize());
    assertEquals(60, plain.getKeepAliveTime(SECONDS));
    assertEquals(300, build(CrThreadPoolExecutor.builder().coreThreads(300)).getMaximumPoolSize());
  }

  @Test
  void hugeSettingsDoNotOverflow() throws Exception {
    int most = Integer.MAX_VALUE;
    CrThreadPoolExecutor pool =
        build(upTo(most).queueCapacity(most - 1).keepAlive(FOREVER).blockWhenFull(FOREVER));
    assertEquals(1, pool.submit(() -> 1).get());
    pool.setMaximumPoolSize(1);
    pool.setMaximumPoolSize(most);
    assertEquals(2, pool.submit(() -> 2).get());
  }

  @Test
  void threadsAreNamedAfterThePoolWhateverTheFactory() {
    CrThreadPoolExecutor pool = build(upTo(2).name("orders"));
    assertEquals("orders-1", submitBlocker(pool).awaitStart().thread.getName());
    ThreadFactory other = Thread::new;
    pool.setThreadFactory(other);
    assertSame(other, pool.getThreadFactory());
    assertEquals("orders-2", submitBlocker(pool).awaitStart().thread.getName());
  }

  @Test
  void withoutANameThreadsKeepTheFactorysNames() {
    CrThreadPoolExecutor pool = build(upTo(1).threadFactory(work -> new Thread(work, "mine")));
    assertEquals("mine", submitBlocker(pool).awaitStart().thread.getName());
  }

  @Test
  void statsAndToStringDescribeABuiltPool() {
    CrThreadPoolExecutor pool = build(upTo(1).queueCapacity(1).name("orders"));
    submitBlocker(pool).awaitStart();
    submitBlocker(pool);
    assertThrows(RejectedExecutionException.class, () -> submitBlocker(pool));
    assertEquals(
        "CrThreadPoolExecutor orders[running, threads 1 of 1, active 1, queued 1, completed 0,"
            + " rejected 1]",
        pool.toString());
  }

  @Test
  void statsOfAFixedPoolCountIdleWorkersAndRejections() throws Exception {
    CrThreadPoolExecutor pool = stoppedAfterTest(CrExecutors.newFixedThreadPool(3));
    pool.prestartAllCoreThreads();
    Await.until("all park", () -> pool.stats().workers().parks() >= 3);
    Await.until("all wait", () -> pool.stats().workers().waiting() == 3);
    pool.execute(() -> {});
    finish(pool);
    pool.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardPolicy());
    pool.execute(() -> {});
    assertEquals(1, pool.stats().completed());
    assertEquals(1, pool.stats().rejected());
    assertTrue(pool.toString().contains("terminated"), pool::toString);
  }
}
