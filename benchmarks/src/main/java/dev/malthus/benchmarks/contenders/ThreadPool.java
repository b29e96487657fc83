package dev.malthus.benchmarks.contenders;

import dev.malthus.pools.CrExecutors;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import org.eclipse.jetty.util.thread.QueuedThreadPool;
import org.jboss.threads.EnhancedQueueExecutor;

/**
 * A running pool of a fixed number of threads.
 *
 * @param executor takes the tasks
 * @param stopper stops the pool
 */
public record ThreadPool(Executor executor, AutoCloseable stopper) {
  /** Far more than the last tasks of any workload take. */
  private static final long TERMINATION_SECONDS = 30;

  /** Returns our fixed pool. */
  public static ThreadPool malthus(int threads) {
    return of(CrExecutors.newFixedThreadPool(threads));
  }

  /** Returns the JDK's fixed pool. */
  public static ThreadPool jdk(int threads) {
    return of(Executors.newFixedThreadPool(threads));
  }

  /** Returns a fork-join pool in the mode that its Javadoc advises for tasks never joined. */
  public static ThreadPool forkJoin(int threads) {
    return of(
        new ForkJoinPool(threads, ForkJoinPool.defaultForkJoinWorkerThreadFactory, null, true));
  }

  /** Returns Jetty's pool, with no threads held in reserve, since only tryExecute uses those. */
  public static ThreadPool jetty(int threads) throws Exception {
    QueuedThreadPool pool = new QueuedThreadPool(threads, threads);
    pool.setReservedThreads(0);
    pool.start();
    return new ThreadPool(pool, pool::stop);
  }

  /** Returns JBoss's pool, with its default unbounded queue and no MBean. */
  public static ThreadPool jboss(int threads) {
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
