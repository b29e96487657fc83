package dev.malthus.benchmarks.services;

import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.driver.Check;
import dev.malthus.benchmarks.driver.LoadThreads;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntConsumer;
import java.util.function.IntSupplier;
import java.util.function.IntUnaryOperator;

/**
 * Many threads line up at one primitive, and are then served one at a time. Only the serving is
 * timed. The elder half ask for one permit each, and the newer half may ask for more, in which case
 * every one of them stands between a single free permit and a waiter that can use it.
 *
 * @param await waits for so many permits
 * @param grant frees so many permits
 * @param waiting counts the threads in line
 */
public record Crowd(Await await, IntConsumer grant, IntSupplier waiting) {
  /** Waits for a grant. */
  @FunctionalInterface
  public interface Await {
    /** Waits for so many permits. */
    void run(int permits) throws InterruptedException;
  }

  /** Returns a crowd at a semaphore of ours. */
  public static Crowd at(CrSemaphore semaphore) {
    return new Crowd(semaphore::acquire, semaphore::release, semaphore::getQueueLength);
  }

  /** Returns a crowd at a semaphore of the JDK's. */
  public static Crowd at(Semaphore semaphore) {
    return new Crowd(semaphore::acquire, semaphore::release, semaphore::getQueueLength);
  }

  /** Returns a crowd of takers. */
  public static Crowd at(CrBlockingQueue<Boolean> queue) {
    return new Crowd(
        one -> queue.take(), one -> queue.add(true), () -> queue.stats().consumers().waiting());
  }

  /** Returns a crowd at a lock, whose owner counts as waiting and keeps it until the next grant. */
  public static Crowd at(McscrLock lock) {
    Semaphore turn = new Semaphore(0);
    Await await =
        one -> {
          lock.lock();
          try {
            turn.acquire();
          } finally {
            lock.unlock();
          }
        };
    return new Crowd(await, turn::release, () -> lock.getQueueLength() + turn.getQueueLength());
  }

  /** Measures the rate of grants. Crowds line up again until the schedule's time has passed. */
  public Map<Metric, Double> measure(
      int size, int largerRequest, ThreadFactory threads, Schedule schedule) throws Exception {
    // A small crowd compiles the same code as a large one, in much less time.
    repeat(Math.min(size, 100), largerRequest, threads, schedule.warmUpNanos());
    return Map.of(RATE, repeat(size, largerRequest, threads, schedule.measuredNanos()));
  }

  private double repeat(int size, int largerRequest, ThreadFactory threads, long nanos)
      throws Exception {
    long start = System.nanoTime();
    long servingNanos = 0;
    long grants = 0;
    do {
      servingNanos += serveOnce(size, index -> index < size / 2 ? 1 : largerRequest, threads);
      grants += size;
    } while (System.nanoTime() - start < nanos);
    return grants * 1e9 / servingNanos;
  }

  private long serveOnce(int size, IntUnaryOperator request, ThreadFactory threads)
      throws Exception {
    AtomicInteger served = new AtomicInteger();
    // The waiters stay until the end, so that the ending of threads is not timed.
    CountDownLatch over = new CountDownLatch(1);
    List<Future<?>> waiters = new ArrayList<>();
    for (int index = 0; index < size; index++) {
      int permits = request.applyAsInt(index);
      FutureTask<Boolean> waiter =
          new FutureTask<>(
              () -> {
                await.run(permits);
                served.incrementAndGet();
                return over.await(LoadThreads.STUCK_SECONDS, TimeUnit.SECONDS);
              });
      waiters.add(waiter);
      threads.newThread(waiter).start();
      if (index + 1 == size / 2 || index + 1 == size) {
        spinUntil(waiting, index + 1);
      }
    }
    long start = System.nanoTime();
    for (int index = 0; index < size; index++) {
      grant.accept(request.applyAsInt(index));
      spinUntil(served::get, index + 1);
    }
    long nanos = System.nanoTime() - start;
    over.countDown();
    for (Future<?> waiter : waiters) {
      waiter.get();
    }
    Check.equal("waiters served", size, served.get());
    return nanos;
  }

  @SuppressWarnings("ThreadPriorityCheck") // Sleeping would cost more than the grant being timed.
  private static void spinUntil(IntSupplier count, int wanted) {
    long start = System.nanoTime();
    while (count.getAsInt() < wanted) {
      if (TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - start) > LoadThreads.STUCK_SECONDS) {
        throw new IllegalStateException("a crowd stalled at " + count.getAsInt() + " of " + wanted);
      }
      Thread.yield();
    }
  }
}
