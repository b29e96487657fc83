package dev.malthus.benchmarks.driver;

import static dev.malthus.benchmarks.driver.Metric.PROMPT;
import static dev.malthus.benchmarks.driver.Metric.REFUSED;

import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.Executor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * Makes calls at their appointed times, whether or not the earlier ones have been answered. A wait
 * is timed from when its call was due, so a stall of the generator counts against the side too.
 *
 * @param perSecond the mean rate of calls
 * @param random whether calls arrive at random, in the same pattern on every run, or evenly
 */
public record OpenLoop(double perSecond, boolean random) {
  /** A call that is served within this time counts towards {@link Metric#PROMPT}. */
  private static final long PROMPT_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  /** What happens on each arrival. */
  @FunctionalInterface
  public interface Arrival {
    /**
     * Serves a call, and returns false if it was refused.
     *
     * @param number counts the calls from zero
     * @param stopwatch is to be run at the moment when the wait ends, if this call's wait matters
     */
    boolean serve(long number, Runnable stopwatch) throws Exception;
  }

  /** Hands each call to an executor. The warm-up runs into the measured part without a pause. */
  public Map<Metric, Double> measure(Executor executor, Arrival arrival, Schedule schedule)
      throws Exception {
    SplittableRandom gaps = new SplittableRandom(1);
    Window window = new Window(1);
    Tally tally = new Tally(new Histogram(1));
    Tally warmUp = tally;
    long start = System.nanoTime();
    long due = start;
    for (long number = 0; ; number++) {
      if (tally == warmUp && due - start >= schedule.warmUpNanos()) {
        tally = new Tally(window.enter());
      } else if (due - start >= schedule.warmUpNanos() + schedule.measuredNanos()) {
        break;
      }
      Work.sleepUntil(due);
      executor.execute(tally.newCall(arrival, number, due));
      due += (long) ((random ? gaps.nextExponential() : 1) * 1e9 / perSecond);
    }
    warmUp.awaitAll();
    tally.awaitAll();
    window.close();
    Map<Metric, Double> figures = window.figures(tally.served.sum());
    figures.put(REFUSED, 1 - (double) tally.served.sum() / tally.calls);
    figures.put(PROMPT, (double) tally.prompt.sum() / tally.calls);
    return figures;
  }

  /** The outcomes of the calls of one part of a run. */
  private static final class Tally {
    final Histogram waits;
    final LongAdder served = new LongAdder();
    final LongAdder prompt = new LongAdder();
    final Semaphore ended = new Semaphore(0);
    volatile @Nullable Exception failure;
    int calls;

    Tally(Histogram waits) {
      this.waits = waits;
    }

    Runnable newCall(Arrival arrival, long number, long due) {
      calls++;
      return () -> {
        long[] waited = {-1};
        try {
          boolean wasServed = arrival.serve(number, () -> waited[0] = System.nanoTime() - due);
          record(wasServed, waited[0]);
        } catch (Exception thrown) {
          failure = thrown;
        }
        ended.release();
      };
    }

    private synchronized void record(boolean wasServed, long waited) {
      served.add(wasServed ? 1 : 0);
      if (waited >= 0) {
        waits.recordValue(waited);
        prompt.add(wasServed && waited <= PROMPT_NANOS ? 1 : 0);
      }
    }

    void awaitAll() throws Exception {
      if (!ended.tryAcquire(calls, LoadThreads.STUCK_SECONDS, TimeUnit.SECONDS)) {
        throw LoadThreads.stuck();
      }
      Exception thrown = failure;
      if (thrown != null) {
        throw thrown;
      }
    }
  }
}
