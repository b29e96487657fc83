package dev.malthus.pools;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.malthus.pools.micrometer.CrMetrics;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.CrCondition;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import dev.malthus.testkit.Actor;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.jvm.ExecutorServiceMetrics;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.File;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.RejectedExecutionException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MetricsTest extends ExecutorFixture {
  private final MeterRegistry registry = new SimpleMeterRegistry();

  private double read(String meter, String... tags) {
    return registry.get(meter).tags(tags).meter().measure().iterator().next().getValue();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theStockExecutorMetricsWork(boolean built) throws Exception {
    CrThreadPoolExecutor executor =
        built ? build(upTo(2)) : stoppedAfterTest(CrExecutors.newFixedThreadPool(2));
    // begin micrometer
    new ExecutorServiceMetrics(executor, "orders", Tags.empty()).bindTo(registry);
    CrMetrics.of(executor, "orders").bindTo(registry);
    // end micrometer
    List<Blocker> tasks = Stream.generate(() -> submitBlocker(executor)).limit(5).toList();
    tasks.subList(0, 2).forEach(Blocker::awaitStart);
    assertEquals(2, read("executor.active"));
    assertEquals(3, read("executor.queued"));
    assertEquals(2, read("executor.pool.size"));
    assertEquals(2, read("executor.pool.max"));
    assertEquals(Integer.MAX_VALUE - 3, read("executor.queue.remaining"));
    tasks.forEach(Blocker::release);
    awaitIdle(executor);
    assertEquals(5, read("executor.completed"));
    assertEquals(2, read("malthus.executor.waiting", "side", "workers"));
    assertEquals(0, read("malthus.executor.waiting", "side", "submitters"));
    finish(executor);
    assertThrows(RejectedExecutionException.class, () -> submitBlocker(executor));
    assertEquals(1, read("malthus.executor.rejections", "name", "orders"));
  }

  @Test
  void anAdaptivePoolShowsItsLimitAndTheTasksHeldBack() {
    int threads = 16 * Runtime.getRuntime().availableProcessors();
    CrThreadPoolExecutor executor = build(upTo(threads).coreThreads(threads).adaptive());
    executor.prestartAllCoreThreads();
    CrMetrics.of(executor, "orders").bindTo(registry);
    assertEquals(Math.min(64, threads / 4.0), read("malthus.executor.limit"));
    assertEquals(0, read("malthus.executor.held"));
    Stream.generate(AdaptiveExecutorTest.Spinner::new).limit(threads).forEach(executor::execute);
    assertEquals(1, Math.signum(read("malthus.executor.held")));
  }

  @Test
  void lockAndConditionMetersFollowTheirWaits() throws Exception {
    McscrLock lock = new McscrLock();
    CrCondition condition = lock.newCondition();
    CrMetrics.of(lock, "cache", Tag.of("region", "east")).bindTo(registry);
    CrMetrics.of(condition, "ready").bindTo(registry);
    lock.lock();
    try {
      long left = 1_000_000;
      while (left > 0) {
        left = condition.awaitNanos(left);
      }
      Actor<?> waiter = Actor.run("waiter", lock::lockInterruptibly).awaitParked();
      assertEquals(1, read("malthus.lock.waiting", "name", "cache", "region", "east"));
      waiter.interrupt().joinFailure(InterruptedException.class);
    } finally {
      lock.unlock();
    }
    assertEquals((double) lock.stats().parks(), read("malthus.lock.parks"));
    assertEquals(0, read("malthus.lock.promotions"));
    assertEquals(1, read("malthus.condition.timeouts"));
    assertEquals(
        (double) condition.stats().longestWait().toNanos() / 1e9,
        read("malthus.condition.wait.longest"),
        1e-9);
  }

  @Test
  void semaphoreAndQueueMetersFollowTheirState() {
    CrSemaphore semaphore = new CrSemaphore(3);
    CrBlockingQueue<String> queue = new CrBlockingQueue<>(1);
    CrMetrics.of(semaphore, "calls").bindTo(registry);
    CrMetrics.of(queue, "events").bindTo(registry);
    queue.add("a");
    Actor<?> producer = Actor.run("producer", () -> queue.put("b")).awaitParked();
    assertEquals(3, read("malthus.semaphore.permits"));
    assertEquals(semaphore.getQueueLength(), read("malthus.semaphore.waiting"));
    assertEquals(1, read("malthus.queue.size"));
    assertEquals(1, read("malthus.queue.capacity"));
    assertEquals(1, read("malthus.queue.waiting", "side", "producers"));
    assertEquals(0, read("malthus.queue.waiting", "side", "consumers"));
    queue.clear();
    producer.join();
  }

  @Test
  void poolMetersFollowTheLeases() throws Exception {
    try (CrResourcePool<Integer> pool = new Workshop().builder(6).build();
        CrBufferPool buffers = CrBufferPool.heap(2, 8)) {
      CrMetrics.of(pool, "database").bindTo(registry);
      CrMetrics.of(buffers, "responses").bindTo(registry);
      List<Lease<Integer>> leases = Workshop.borrowAll(pool);
      leases.get(0).discard();
      leases.get(1).close();
      leases.get(2).close();
      buffers.acquire().close();
      assertEquals(
          List.of(6.0, 3.0, 2.0, 6.0, 1.0, 0.0, 0.0),
          Stream.of("max", "lent", "idle", "creations", "destructions", "rejections", "waiting")
              .map(meter -> read("malthus.pool." + meter))
              .toList());
      assertEquals(1, read("malthus.buffers.idle"));
    }
  }

  @Test
  void thePoolsWorkWithoutMicrometer() throws Exception {
    List<URL> others = new ArrayList<>();
    for (String entry : System.getProperty("java.class.path").split(File.pathSeparator, -1)) {
      if (!entry.isEmpty() && !entry.contains("micrometer-")) {
        others.add(Path.of(entry).toUri().toURL());
      }
    }
    try (URLClassLoader loader =
        new URLClassLoader(others.toArray(URL[]::new), ClassLoader.getPlatformClassLoader())) {
      assertThrows(
          ClassNotFoundException.class, () -> loader.loadClass(MeterRegistry.class.getName()));
      Object user = loader.loadClass(User.class.getName()).getConstructor().newInstance();
      assertEquals(8, ((Callable<?>) user).call());
    }
  }

  /** Uses each kind of pool. */
  public static final class User implements Callable<Integer> {
    @Override
    public Integer call() throws Exception {
      CrThreadPoolExecutor executor = CrThreadPoolExecutor.builder().build();
      try (CrBufferPool buffers = CrBufferPool.heap(1, 8)) {
        return executor.submit(() -> buffers.acquire().get().capacity()).get();
      } finally {
        executor.shutdown();
      }
    }
  }
}
