package dev.malthus.benchmarks.referee;

import dev.malthus.benchmarks.driver.Check;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import java.util.Arrays;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Collectors;

/**
 * One run of one side in one JVM, and how it was made. A run that ran out of heap has a rate of
 * zero.
 *
 * @param slices each figure in each slice, in order; a whole run is one slice
 * @param setting the JDK, the machine and the day
 */
public record Sample(
    String row, String side, Map<Metric, List<Double>> slices, Schedule schedule, Setting setting) {
  /** Where and when a run was made. */
  public record Setting(String jdk, String machine, String date) {}

  /** The first line of a data file. */
  static final String HEADER =
      Arrays.stream(Metric.values())
          .map(Metric::name)
          .collect(
              Collectors.joining("\t", "row\tside\t", "\twarm-up\tseconds\tJDK\tmachine\tdate"));

  /** Returns a run from the figures of its slices. A figure that a slice lacks is NaN there. */
  public static Sample of(
      String row,
      String side,
      List<Map<Metric, Double>> figures,
      Schedule schedule,
      Setting setting) {
    Map<Metric, List<Double>> slices = new EnumMap<>(Metric.class);
    for (Metric metric : Metric.values()) {
      if (figures.stream().anyMatch(slice -> slice.containsKey(metric))) {
        slices.put(
            metric, figures.stream().map(slice -> slice.getOrDefault(metric, Double.NaN)).toList());
      }
    }
    return new Sample(row, side, slices, schedule, setting);
  }

  /** Returns a figure in each slice. */
  List<Double> slices(Metric metric) {
    return slices.getOrDefault(metric, List.of());
  }

  /** Reads a line of a data file, whose header may name any of the figures. */
  static Sample parse(String header, String line) {
    List<String> columns = List.of(header.split("\t", -1));
    List<String> fields = List.of(line.split("\t", -1));
    Check.equal("fields", columns.size(), fields.size());
    Function<String, String> field = column -> fields.get(columns.indexOf(column));
    Map<Metric, List<Double>> slices = new EnumMap<>(Metric.class);
    for (Metric metric : Metric.values()) {
      String values = columns.contains(metric.name()) ? field.apply(metric.name()) : "";
      if (!values.isEmpty()) {
        slices.put(metric, Arrays.stream(values.split(" ")).map(Double::valueOf).toList());
      }
    }
    return new Sample(
        field.apply("row"),
        field.apply("side"),
        slices,
        new Schedule(
            Double.parseDouble(field.apply("warm-up")), Double.parseDouble(field.apply("seconds"))),
        new Setting(field.apply("JDK"), field.apply("machine"), field.apply("date")));
  }

  /** Returns this run as a line of a data file, with spaces between the slices. */
  String toLine() {
    StringJoiner line = new StringJoiner("\t").add(row).add(side);
    for (Metric metric : Metric.values()) {
      line.add(
          slices(metric).stream()
              .map(value -> String.valueOf(value.floatValue()))
              .collect(Collectors.joining(" ")));
    }
    line.add(Metric.rounded(schedule.warmUpSeconds()))
        .add(Metric.rounded(schedule.measuredSeconds()));
    return line.add(setting.jdk()).add(setting.machine()).add(setting.date()).toString();
  }
}
