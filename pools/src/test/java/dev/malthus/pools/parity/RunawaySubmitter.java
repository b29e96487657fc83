package dev.malthus.pools.parity;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.malthus.pools.CrExecutors;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadFactory;

/**
 * A thread submits a task at every level of an endless recursion, until its stack overflows
 * somewhere inside the pool. Other threads must be able to use the pool afterwards.
 */
final class RunawaySubmitter {
  private static final int TRIALS = 100;
  private static final long STACK_BYTES = 256 << 10;

  private RunawaySubmitter() {}

  public static void main(String[] arguments) {
    List<Throwable> deaths = new CopyOnWriteArrayList<>();
    ThreadFactory workers =
        task -> {
          Thread worker = new Thread(task);
          worker.setDaemon(true);
          worker.setUncaughtExceptionHandler((thread, failure) -> deaths.add(failure));
          return worker;
        };
    for (int trial = 0; trial < TRIALS; trial++) {
      ExecutorService pool = CrExecutors.newFixedThreadPool(2, workers);
      ThreadFactory shallow = task -> new Thread(null, task, "", STACK_BYTES);
      Actor.call(
              shallow, "runaway", () -> assertThrows(StackOverflowError.class, () -> recurse(pool)))
          .join();
      Future<?> later = pool.submit(() -> {});
      Await.until("a later task runs, in trial " + trial, later::isDone);
      pool.shutdown();
      Await.until("the pool ends, in trial " + trial, pool::isTerminated);
      assertEquals(List.of(), deaths);
    }
  }

  @SuppressWarnings("InfiniteRecursion")
  private static void recurse(ExecutorService pool) {
    pool.execute(() -> {});
    recurse(pool);
  }
}
