package dev.malthus.benchmarks.referee;

import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** Makes up results for tests. */
public final class Runs {
  private Runs() {}

  /** Adds a run of a side for each rate. */
  public static void add(Results results, String row, String side, double... rates) {
    for (double rate : rates) {
      addSlices(results, row, side, rate);
    }
  }

  /** Adds one run of a side, with a slice for each rate. */
  public static void addSlices(Results results, String row, String side, double... rates) {
    Sample.Setting setting = new Sample.Setting("17", "some machine", "2026-01-01");
    List<Map<Metric, Double>> slices =
        Arrays.stream(rates).mapToObj(rate -> Map.of(RATE, rate)).toList();
    results.add(Sample.of(row, side, slices, new Schedule(0.5, 2), setting));
  }
}
