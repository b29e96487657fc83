package dev.malthus.benchmarks.stress;

import static dev.malthus.benchmarks.stress.Checks.check;
import static dev.malthus.benchmarks.stress.Checks.checkEqual;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.pools.CrExecutors;
import dev.malthus.pools.CrThreadPoolExecutor;
import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.testkit.Action;
import dev.malthus.testkit.Await;
import java.util.Arrays;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * Lines up 100,000 virtual threads at each primitive, lets them all through, and fails if a carrier
 * is pinned. It then prints the cost of an operation with 1,000 and with 100,000 threads. The
 * system property {@code jdk.virtualThreadScheduler.parallelism} sets the number of carriers.
 */
public final class VirtualCrowd {
  private static final int FEW = 1_000;
  private static final int MANY = 100_000;

  /** Enough that the end of a thread, which is not the primitive's cost, is a small part. */
  private static final int MEASURED_OPERATIONS = 1_000_000;

  private static final int REPEATS = 3;

  private VirtualCrowd() {}

  /** Lets so many threads do so many operations, and returns the nanoseconds that those took. */
  private interface Trial {
    long run(int threads, int operations) throws Exception;
  }

  /**
   * Runs the crowds.
   *
   * @param arguments {@code check} to leave out the measurement
   * @throws Exception if a check fails
   */
  public static void main(String[] arguments) throws Exception {
    passEverything(FEW); // Waiting for another thread to initialize a class would count as a pin.
    Pins.forbidDuring(() -> passEverything(MANY));
    System.out.printf("%,d virtual threads passed every primitive and pinned no carrier%n", MANY);
    if (!Arrays.asList(arguments).contains("check")) {
      System.out.printf("%-14s %,9d %,9d threads%n", "ns/operation", FEW, MANY);
      for (Bottleneck.Kind kind : Bottleneck.Kind.values()) {
        report(kind.name(), (threads, operations) -> pass(entered(kind), threads, operations));
      }
      report("WORKERS", VirtualCrowd::work);
      report(
          "JDK Semaphore", (threads, operations) -> pass(Bottleneck.ofJdk(), threads, operations));
    }
  }

  private static void passEverything(int threads) throws Exception {
    for (Bottleneck.Kind kind : Bottleneck.Kind.values()) {
      pass(entered(kind), threads, threads);
    }
    work(threads, threads);
  }

  private static Bottleneck entered(Bottleneck.Kind kind) throws Exception {
    return Bottleneck.entered(kind, AdmissionPolicy.mostlyLifo(), Bottleneck.FOREVER);
  }

  private static void report(String name, Trial trial) throws Exception {
    double few = medianCost(trial, FEW);
    double many = medianCost(trial, MANY);
    System.out.printf("%-14s %,9.0f %,9.0f %6.1fx%n", name, few, many, many / few);
  }

  private static double medianCost(Trial trial, int threads) throws Exception {
    long[] nanos = new long[REPEATS];
    for (int repeat = 0; repeat < REPEATS; repeat++) {
      nanos[repeat] = trial.run(threads, MEASURED_OPERATIONS);
    }
    Arrays.sort(nanos);
    return nanos[REPEATS / 2] / (double) MEASURED_OPERATIONS;
  }

  @SuppressWarnings("ThreadPriorityCheck") // The holder leaves its carrier, so that others line up.
  private static long pass(Bottleneck bottleneck, int threads, int operations) throws Exception {
    AtomicBoolean occupied = new AtomicBoolean();
    Action visit =
        () -> {
          check(!occupied.getAndSet(true), "one thread is inside at a time");
          Thread.yield();
          occupied.set(false);
        };
    Crew crew = new Crew(Threads.VIRTUAL);
    for (int thread = 0; thread < threads; thread++) {
      crew.start(
          () -> {
            for (int left = operations / threads; left > 0; left--) {
              check(bottleneck.entrance().pass(visit), "a wait without a limit ends in a turn");
              crew.advance();
            }
          });
    }
    Await.until("all wait", () -> bottleneck.stats().get().waiting() == threads);

    long start = System.nanoTime();
    bottleneck.exit().run();
    crew.join();
    long nanos = System.nanoTime() - start;
    checkEqual(0, bottleneck.stats().get().waiting(), "the number of waiters");
    checkEqual(operations, crew.operations(), "the number of turns");
    bottleneck.close();
    return nanos;
  }

  /** The crowd as the idle workers of a fixed pool. */
  private static long work(int threads, int operations) throws InterruptedException {
    CrThreadPoolExecutor executor =
        CrExecutors.newFixedThreadPool(threads, Threads.VIRTUAL.factory());
    CountDownLatch together = new CountDownLatch(threads);
    checkEqual(threads, executor.prestartAllCoreThreads(), "the workers started");
    for (int task = 0; task < threads; task++) {
      executor.execute(() -> meet(together));
    }
    awaitAll(together);
    Await.until("all workers are idle", () -> executor.stats().workers().waiting() == threads);

    CountDownLatch tasks = new CountDownLatch(operations);
    long start = System.nanoTime();
    for (int task = 0; task < operations; task++) {
      executor.execute(tasks::countDown);
    }
    awaitAll(tasks);
    long nanos = System.nanoTime() - start;
    executor.shutdown();
    check(executor.awaitTermination(Await.DEADLINE.toNanos(), NANOSECONDS), "the pool terminates");
    return nanos;
  }

  /** Returns only once every worker has a task. */
  private static void meet(CountDownLatch together) {
    together.countDown();
    try {
      together.await();
    } catch (InterruptedException e) {
      throw new IllegalStateException("nothing interrupts the workers", e);
    }
  }

  private static void awaitAll(CountDownLatch latch) throws InterruptedException {
    check(latch.await(Await.DEADLINE.toNanos(), NANOSECONDS), "every task runs");
  }
}
