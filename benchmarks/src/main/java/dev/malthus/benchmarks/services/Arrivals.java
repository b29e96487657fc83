package dev.malthus.benchmarks.services;

import dev.malthus.benchmarks.contenders.ThreadPool;
import dev.malthus.benchmarks.driver.Load;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.OpenLoop;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.driver.Work;
import java.util.Map;

/** Loads in which tasks reach a pool by the clock. Each takes over its pool. */
public final class Arrivals {
  private static final int LONG_ONE_IN = 20;
  private static final double LONG_MICROS = 30_000;
  private static final double SHORT_MICROS = 300;
  private static final double UTILISATION = 0.6;
  private static final int TRICKLE_PER_SECOND = 5000;

  private Arrivals() {}

  /** Measures random arrivals of short and long computations, and times only the short ones. */
  public static Map<Metric, Double> shortAndLong(ThreadPool pool, Schedule schedule)
      throws Exception {
    int longTurns = Work.turnsFor(LONG_MICROS);
    int shortTurns = Work.turnsFor(SHORT_MICROS);
    double meanMicros = (LONG_MICROS + (LONG_ONE_IN - 1) * SHORT_MICROS) / LONG_ONE_IN;
    double capacity = Runtime.getRuntime().availableProcessors() * 1e6 / meanMicros;
    Job brief = () -> Work.delay(shortTurns);
    brief.prepare(schedule.warmUpNanos() / 10);
    OpenLoop.Arrival task =
        (number, stopwatch) -> {
          if (number % LONG_ONE_IN == LONG_ONE_IN - 1) {
            Work.delay(longTurns);
          } else {
            brief.run();
            stopwatch.run();
          }
          return true;
        };
    Map<Metric, Double> figures =
        new OpenLoop(UTILISATION * capacity, true).measure(pool.executor(), task, schedule);
    pool.stopper().close();
    return figures;
  }

  /** Returns a load of one small task every 200 microseconds, each timed until it starts. */
  public static Load trickle(ThreadPool pool) {
    OpenLoop.Arrival task =
        (number, stopwatch) -> {
          stopwatch.run();
          Work.writeScratch(1000);
          return true;
        };
    return new Load() {
      private int perSecond = TRICKLE_PER_SECOND;

      @Override
      public Map<Metric, Double> slice(long nanos) throws Exception {
        return new OpenLoop(perSecond, false)
            .measure(pool.executor(), task, new Schedule(0, nanos / 1e9));
      }

      @Override
      public void warmUp(long nanos) throws Exception {
        // The real pace would take many seconds to get the pool's code compiled.
        perSecond = 10 * TRICKLE_PER_SECOND;
        Load.super.warmUp(nanos / 2);
        perSecond = TRICKLE_PER_SECOND;
        Load.super.warmUp(nanos / 2);
      }

      @Override
      public void finish() throws Exception {
        pool.stopper().close();
      }
    };
  }
}
