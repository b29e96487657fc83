package dev.malthus.benchmarks.driver;

import static dev.malthus.benchmarks.driver.Metric.ALLOCATION;
import static dev.malthus.benchmarks.driver.Metric.CPU;
import static dev.malthus.benchmarks.driver.Metric.P99;
import static dev.malthus.benchmarks.driver.Metric.RATE;
import static dev.malthus.benchmarks.driver.Metric.WORST_WAIT;

import java.util.EnumMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Phaser;
import org.HdrHistogram.Histogram;

/**
 * A measured stretch of time. It opens when all the threads of a load are ready, and closes when
 * the last operation has ended, so that no operation is cut in two. Counting completions between
 * two ticks of a clock would mislead: tasks that share the processors finish in waves.
 */
public final class Window {
  /** Percentiles good to 1%. */
  private static final int HISTOGRAM_DIGITS = 2;

  private final Queue<Histogram> waits = new ConcurrentLinkedQueue<>();
  private final Phaser start;
  private Usage before = new Usage();
  private Usage after = before;
  private KernelCounters kernelBefore = KernelCounters.read();
  private KernelCounters kernelAfter = kernelBefore;
  private long openedNanos;
  private long lengthNanos;

  /** Prepares a window that opens when so many threads have entered. */
  public Window(int threads) {
    start =
        new Phaser(threads) {
          @Override
          protected boolean onAdvance(int phase, int parties) {
            before = new Usage();
            kernelBefore = KernelCounters.read();
            openedNanos = System.nanoTime();
            return true;
          }
        };
  }

  /** Waits until the window opens, and returns a histogram for the caller's own waits. */
  public Histogram enter() {
    Histogram own = new Histogram(HISTOGRAM_DIGITS);
    waits.add(own);
    start.arriveAndAwaitAdvance();
    return own;
  }

  /** Returns when the window opened, to a thread that has entered. */
  public long openedNanos() {
    return openedNanos;
  }

  /** Closes the window. Only the first call counts. */
  public synchronized void close() {
    if (lengthNanos == 0) {
      lengthNanos = System.nanoTime() - openedNanos;
      kernelAfter = KernelCounters.read();
      after = new Usage();
    }
  }

  /** Returns the figures of a closed window, in which so many operations were done. */
  public synchronized Map<Metric, Double> figures(long operations) {
    Map<Metric, Double> figures = new EnumMap<>(Metric.class);
    figures.put(RATE, operations * 1e9 / lengthNanos);
    figures.put(CPU, (double) after.cpuNanosSince(before) / operations);
    figures.put(ALLOCATION, (double) after.allocatedBytesSince(before) / operations);
    figures.putAll(kernelAfter.figuresSince(kernelBefore, operations));
    long threads = after.threadsRunSince(before, Window::isUnderTest);
    if (threads > 0) {
      figures.put(Metric.THREADS, (double) threads);
    }
    Histogram all = new Histogram(HISTOGRAM_DIGITS);
    waits.forEach(all::add);
    if (all.getTotalCount() > 0) {
      figures.put(P99, (double) all.getValueAtPercentile(99));
      figures.put(WORST_WAIT, (double) all.getMaxValue());
    }
    return figures;
  }

  private static boolean isUnderTest(String thread) {
    return !thread.equals(LoadThreads.NAME) && !thread.equals("main") && !thread.contains("jmh");
  }
}
