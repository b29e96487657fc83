package dev.malthus.pools;

import java.util.concurrent.Executors;
import java.util.concurrent.ThreadFactory;

/** Replacements for the factory methods of {@link Executors}. */
public final class CrExecutors {
  private CrExecutors() {}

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
