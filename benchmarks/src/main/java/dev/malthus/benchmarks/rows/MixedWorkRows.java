package dev.malthus.benchmarks.rows;

import static dev.malthus.benchmarks.contenders.Names.FIXED_POOL;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.driver.Metric.P99;
import static dev.malthus.benchmarks.driver.Metric.RATE;
import static dev.malthus.benchmarks.rows.RealWorkRows.USUAL_THREADS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.malthus.benchmarks.contenders.ThreadPool;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.driver.SlicedTrial;
import dev.malthus.benchmarks.driver.Work;
import dev.malthus.benchmarks.services.MixedLoad;
import dev.malthus.benchmarks.services.MixedLoad.Group;
import java.util.ArrayList;
import java.util.List;

/** The rows of the adaptive pool whose tasks differ, or mislead it. */
final class MixedWorkRows {
  private static final Schedule USUAL = new Schedule(2, 3);

  /**
   * Many times a call of the groups of 20 ms. The other loads are too slow to start or to drain.
   */
  private static final double SLICE_SECONDS = 1;

  /** Lambdas from one place share a class, so each kind of task is a record of its own. */
  private record Waits(int millis) implements Runnable {
    @Override
    public void run() {
      Work.sleep(millis);
    }
  }

  private record Computes(int millis) implements Runnable {
    @Override
    public void run() {
      Work.delay(Work.turnsFor(1_000.0 * millis));
    }
  }

  private record Brief() implements Runnable {
    @Override
    public void run() {
      Work.delay(Work.turnsFor(1_000));
    }
  }

  private record Polls(int millis) implements Runnable {
    @Override
    @SuppressWarnings("ThreadPriorityCheck") // That is the load.
    public void run() {
      long end = System.nanoTime() + MILLISECONDS.toNanos(millis);
      while (end - System.nanoTime() > 0) {
        Thread.yield();
      }
    }
  }

  private MixedWorkRows() {}

  static List<Row> all() {
    List<Row> rows = new ArrayList<>();
    for (boolean one : List.of(true, false)) {
      String suffix = one ? "-one-class" : "";
      String classes = one ? "; one class" : "; two classes";
      Group waiting = new Group(100, new Waits(20), one);
      Group computing = new Group(16, new Computes(20), one);
      rows.add(
          row(
                  "waiting" + suffix,
                  "100 clients wait 20 ms, beside 16 that compute" + classes,
                  waiting,
                  computing)
              .inSlicesOf(SLICE_SECONDS)
              .target(RATE, 0.9, FIXED_POOL)
              .target(P99, 1.5, FIXED_POOL));
      rows.add(
          row(
                  "computing" + suffix,
                  "16 clients compute 20 ms, beside 100 that wait" + classes,
                  computing,
                  waiting)
              .inSlicesOf(SLICE_SECONDS)
              .target(RATE, 0.9, FIXED_POOL));
      rows.add(
          row(
                  "short" + suffix,
                  "20 clients compute 1 ms, beside 10 of 200 ms" + classes,
                  new Group(20, new Brief(), one),
                  new Group(10, new Computes(200), one))
              .target(RATE, 0.8, FIXED_POOL));
    }
    Group nobody = new Group(0, () -> {}, false);
    rows.add(
        row(
                "empty",
                "An empty task, beside 120 clients of 40 ms",
                new Group(1, () -> {}, false),
                new Group(120, new Computes(40), false))
            .target(Metric.WORST_WAIT, (double) MILLISECONDS.toNanos(50)));
    rows.add(
        row(
                "polling",
                "200 clients poll for 50 ms",
                new Group(USUAL_THREADS, new Polls(50), false),
                nobody)
            .target(RATE, 0.5, FIXED_POOL));
    rows.add(slow(300, 6));
    rows.add(slow(2_000, 20));
    rows.add(RealWorkRows.htmlWithFalseProcessors());
    return rows;
  }

  private static Row row(String name, String description, Group measured, Group other) {
    return new Row("mixed/" + name, description, USUAL)
        .sides(
            side -> (SlicedTrial) () -> MixedLoad.start(pool(side), measured, other), FIXED_POOL);
  }

  private static Row slow(int millis, int seconds) {
    return new Row(
            "mixed/slow-" + millis,
            "100 tasks compute " + millis + " ms each; the most at once",
            new Schedule(0, seconds))
        .side(OURS, schedule -> MixedLoad.mostAtOnce(pool(OURS), millis, schedule))
        .target(Metric.THREADS, 8.0 * Runtime.getRuntime().availableProcessors());
  }

  private static ThreadPool pool(String side) throws Exception {
    return side.equals(OURS)
        ? ThreadPool.adaptive(USUAL_THREADS)
        : ThreadPool.named(side, USUAL_THREADS);
  }
}
