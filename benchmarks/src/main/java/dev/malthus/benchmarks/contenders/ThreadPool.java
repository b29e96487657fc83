package dev.malthus.benchmarks.contenders;

import static dev.malthus.benchmarks.contenders.Names.FIXED_POOL;
import static dev.malthus.benchmarks.contenders.Names.FORK_JOIN;
import static dev.malthus.benchmarks.contenders.Names.JBOSS;
import static dev.malthus.benchmarks.contenders.Names.JETTY;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.contenders.Names.VIRTUAL;

import dev.malthus.benchmarks.driver.LoadThreads;
import dev.malthus.pools.CrExecutors;
import dev.malthus.pools.CrThreadPoolExecutor;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.jboss.threads.EnhancedQueueExecutor;

/**
 * A running pool of threads.
 *
 * @param executor takes the tasks
 * @param stopper stops the pool
 */
public record ThreadPool(Executor executor, AutoCloseable stopper) {
  /** Far more than the last tasks of any workload take. */
  private static final long TERMINATION_SECONDS = 30;

  private static final String PROBE_PROPERTY = "dev.malthus.pools.probe";

  /** Returns a side's pool; ours is the fixed one. */
  public static ThreadPool named(String side, int threads) throws Exception {
    return switch (side) {
      case OURS -> of(CrExecutors.newFixedThreadPool(threads));
      case FIXED_POOL -> of(Executors.newFixedThreadPool(threads));
      case FORK_JOIN -> forkJoin(threads);
      case JETTY -> jetty(threads);
      case JBOSS -> jboss(threads);
      case VIRTUAL -> threadForEachTask(LoadThreads.virtual());
      default -> throw Names.unknown(side);
    };
  }

  /** Returns our pool as the builder makes it, given only its size. */
  public static ThreadPool built(int maxThreads) {
    return of(CrThreadPoolExecutor.builder().maxThreads(maxThreads).build());
  }

  /** Returns our adaptive pool. */
  public static ThreadPool adaptive(int maxThreads) {
    return of(CrExecutors.newAdaptiveThreadPool(maxThreads));
  }

  /** Returns our adaptive pool as it is on a system with no {@code /proc}. */
  public static ThreadPool adaptiveWithPortableProbe(int maxThreads) {
    System.setProperty(PROBE_PROPERTY, "portable");
    try {
      return adaptive(maxThreads);
    } finally {
      System.clearProperty(PROBE_PROPERTY);
    }
  }

  private static ThreadPool threadForEachTask(ThreadFactory threads) {
    return new ThreadPool(task -> threads.newThread(task).start(), () -> {});
  }

  /** Returns a fork-join pool in the mode that its Javadoc advises for tasks never joined. */
  private static ThreadPool forkJoin(int threads) {
    return of(
        new ForkJoinPool(threads, ForkJoinPool.defaultForkJoinWorkerThreadFactory, null, true));
  }

  /** Returns Jetty's pool, with no threads held in reserve, since only tryExecute uses those. */
  private static ThreadPool jetty(int threads) throws Exception {
    QueuedThreadPool pool = new QueuedThreadPool(threads, threads);
    pool.setReservedThreads(0);
    pool.start();
    return new ThreadPool(pool, pool::stop);
  }

  /** Returns JBoss's pool, with its default unbounded queue and no MBean. */
  private static ThreadPool jboss(int threads) {
    ExecutorService pool =
        new EnhancedQueueExecutor.Builder()
            .setMaximumPoolSize(threads)
            .setCorePoolSize(threads)
            .setRegisterMBean(false)
            .build();
    // Not awaited: this pool now and then fails to terminate, and stopping is not what is measured.
    return new ThreadPool(pool, pool::shutdownNow);
  }

  private static ThreadPool of(ExecutorService service) {
    return new ThreadPool(
        service,
        () -> {
          service.shutdown();
          if (!service.awaitTermination(TERMINATION_SECONDS, TimeUnit.SECONDS)) {
            throw new IllegalStateException("the pool did not terminate: " + service);
          }
        });
  }
}
