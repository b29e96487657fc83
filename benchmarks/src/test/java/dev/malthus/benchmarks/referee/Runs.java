package dev.malthus.benchmarks.referee;

import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.driver.Schedule;
import java.util.Map;

/** Makes up results for tests. */
public final class Runs {
  private Runs() {}

  /** Adds a run of a side for each rate. */
  public static void add(Results results, String row, String side, double... rates) {
    Sample.Setting setting = new Sample.Setting("17", "some machine", "2026-01-01");
    for (double rate : rates) {
      results.add(new Sample(row, side, Map.of(RATE, rate), new Schedule(0.5, 2), setting));
    }
  }
}
