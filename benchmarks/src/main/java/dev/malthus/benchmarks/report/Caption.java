package dev.malthus.benchmarks.report;

import static dev.malthus.benchmarks.contenders.Names.CONTROL;
import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.referee.Sample;
import java.util.Collection;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** The sentence under a table, made from the runs themselves so that it cannot go stale. */
final class Caption {
  private Caption() {}

  /** Says where some runs were made, and how long and how many they were. */
  static String of(List<Sample> samples) {
    Collection<Long> runs =
        samples.stream()
            .collect(
                Collectors.groupingBy(run -> List.of(run.row(), run.side()), Collectors.counting()))
            .values();
    List<Sample> controls = samples.stream().filter(run -> run.side().equals(CONTROL)).toList();
    String slices =
        " Paired slices in a run: "
            + range(controls, run -> run.slices().getOrDefault(RATE, List.of()).size())
            + ".";

    return ("JDK " + distinct(samples, run -> run.setting().jdk()))
        + ("; " + distinct(samples, run -> run.setting().machine()))
        + ("; " + distinct(samples, run -> run.setting().date()))
        + (". Runs of each side: " + range(runs, Long::doubleValue))
        + (", of " + range(samples, run -> run.schedule().measuredSeconds()))
        + (" s after " + range(samples, run -> run.schedule().warmUpSeconds()) + " s of warm-up.")
        + (controls.isEmpty() ? "" : slices);
  }

  private static String distinct(List<Sample> samples, Function<Sample, String> part) {
    return samples.stream().map(part).distinct().sorted().collect(Collectors.joining(" and "));
  }

  private static <T> String range(Collection<T> items, ToDoubleFunction<T> value) {
    DoubleSummaryStatistics range = items.stream().mapToDouble(value).summaryStatistics();
    return Metric.rounded(range.getMin())
        + (range.getMin() < range.getMax() ? " to " + Metric.rounded(range.getMax()) : "");
  }
}
