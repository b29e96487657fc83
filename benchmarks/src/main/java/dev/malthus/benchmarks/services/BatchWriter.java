package dev.malthus.benchmarks.services;

import static dev.malthus.benchmarks.contenders.Names.OURS;

import com.google.common.collect.Queues;
import dev.malthus.benchmarks.driver.Check;
import dev.malthus.benchmarks.driver.LoadThreads;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.driver.Work;
import dev.malthus.primitives.CrBlockingQueue;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.FutureTask;
import java.util.concurrent.LinkedBlockingQueue;

/**
 * One consumer takes batches of up to 500, with a linger of 5 ms, from 50,000 elements a second.
 */
public final class BatchWriter {
  private static final int MOST = 500;
  private static final Duration LINGER = Duration.ofMillis(5);
  private static final int GAP_NANOS = 20_000;
  private static final int CAPACITY = 10_000;

  private BatchWriter() {}

  /** Returns the figures of the consumer's thread alone. */
  public static Map<Metric, Double> measure(String side, Schedule schedule) throws Exception {
    BlockingQueue<Long> queue =
        side.equals(OURS) ? new CrBlockingQueue<>(CAPACITY) : new LinkedBlockingQueue<>(CAPACITY);
    run(queue, schedule.warmUpNanos());
    return run(queue, schedule.measuredNanos());
  }

  @SuppressWarnings("deprecation") // The successor of getId is not in Java 17.
  private static Map<Metric, Double> run(BlockingQueue<Long> queue, long nanos) throws Exception {
    long count = 1 + nanos / GAP_NANOS;
    long start = System.nanoTime();
    FutureTask<Long> producer =
        new FutureTask<>(
            () -> {
              for (long element = 0; element < count; element++) {
                Work.sleepUntil(start + element * GAP_NANOS);
                queue.put(element);
              }
              return count;
            });
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    long id = Thread.currentThread().getId();
    long waits = threads.getThreadInfo(id).getWaitedCount();
    long cpu = threads.getCurrentThreadCpuTime();
    LoadThreads.platform(producer).start();
    List<Long> batch = new ArrayList<>();
    for (long taken = 0; taken < count; batch.clear()) {
      taken +=
          queue instanceof CrBlockingQueue<Long> ours
              ? ours.takeBatch(batch, MOST, LINGER)
              : Queues.drain(queue, batch, MOST, LINGER);
      Check.equal(
          "last element", taken - 1, batch.isEmpty() ? taken - 1 : batch.get(batch.size() - 1));
    }
    return Map.of(
        Metric.RATE, count * 1e9 / (System.nanoTime() - start),
        Metric.CPU, (double) (threads.getCurrentThreadCpuTime() - cpu) / count,
        Metric.SWITCHES,
            (double) (threads.getThreadInfo(id).getWaitedCount() - waits) / producer.get());
  }
}
