package dev.malthus.pools;

import java.util.concurrent.Executors;
import java.util.concurrent.ThreadFactory;

/** Replacements for the factory methods of {@link Executors}. */
public final class CrExecutors {
  private CrExecutors() {}

  /**
   * Makes a pool that runs only as many tasks at once as keep the processors busy: a few for each
   * processor while they compute, and up to {@code maxThreads} while they block. The rest wait in
   * an unbounded queue, where cheap tasks may pass them. Threads start on demand, and end after a
   * minute of idleness.
   *
   * @param maxThreads the most threads
   * @return the pool
   * @throws IllegalArgumentException if {@code maxThreads} is less than 1
   * @see CrThreadPoolExecutor.Builder#adaptive
   */
  public static CrThreadPoolExecutor newAdaptiveThreadPool(int maxThreads) {
    return newAdaptiveThreadPool(maxThreads, Executors.defaultThreadFactory());
  }

  /**
   * Makes an {@linkplain #newAdaptiveThreadPool(int) adaptive pool} whose threads come from a
   * factory.
   *
   * @param maxThreads the most threads
   * @param threadFactory makes the threads
   * @return the pool
   * @throws IllegalArgumentException if {@code maxThreads} is less than 1
   */
  public static CrThreadPoolExecutor newAdaptiveThreadPool(
      int maxThreads, ThreadFactory threadFactory) {
    return CrThreadPoolExecutor.builder()
        .maxThreads(maxThreads)
        .threadFactory(threadFactory)
        .adaptive()
        .build();
  }

  /**
   * Makes a pool that behaves as {@link Executors#newFixedThreadPool(int)}'s does, but gives its
   * tasks to as few of its threads as keep up with them.
   *
   * @param threads the number of threads
   * @return the pool
   * @throws IllegalArgumentException if {@code threads} is less than 1
   */
  public static CrThreadPoolExecutor newFixedThreadPool(int threads) {
    return new CrThreadPoolExecutor(threads);
  }

  /**
   * Makes a {@linkplain #newFixedThreadPool(int) fixed pool} whose threads come from a factory.
   *
   * @param threads the number of threads
   * @param threadFactory makes the threads
   * @return the pool
   * @throws IllegalArgumentException if {@code threads} is less than 1
   */
  public static CrThreadPoolExecutor newFixedThreadPool(int threads, ThreadFactory threadFactory) {
    return new CrThreadPoolExecutor(threads, threadFactory);
  }
}
