package dev.malthus.pools;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import org.junit.jupiter.api.AfterEach;

/** Builds executors, and checks that each terminates after its test. */
abstract class ExecutorFixture {
  static final Duration FOREVER = Duration.ofSeconds(Long.MAX_VALUE);

  private final List<ExecutorService> pools = new ArrayList<>();

  static CrThreadPoolExecutor.Builder upTo(int threads) {
    return CrThreadPoolExecutor.builder().maxThreads(threads);
  }

  final CrThreadPoolExecutor build(CrThreadPoolExecutor.Builder builder) {
    return stoppedAfterTest(builder.build());
  }

  final CrThreadPoolExecutor stoppedAfterTest(CrThreadPoolExecutor pool) {
    pools.add(pool);
    return pool;
  }

  static Blocker submitBlocker(Executor pool) {
    Blocker blocker = new Blocker();
    pool.execute(blocker);
    return blocker;
  }

  static void awaitIdle(CrThreadPoolExecutor pool) {
    Await.until(
        () -> "every worker waits for a task: " + pool,
        () -> pool.getQueue().isEmpty() && pool.stats().workers().waiting() == pool.getPoolSize());
  }

  static void finish(ExecutorService pool) throws InterruptedException {
    pool.shutdown();
    assertTrue(pool.awaitTermination(Await.DEADLINE.toNanos(), NANOSECONDS), pool::toString);
  }

  @AfterEach
  final void stopPools() throws InterruptedException {
    for (ExecutorService pool : pools) {
      pool.shutdownNow();
      finish(pool);
    }
  }
}
