package dev.malthus.benchmarks.referee;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/**
 * One run of one side, and how it was made. A run that ran out of heap has a rate of zero.
 *
 * @param setting the JDK, the machine and the day
 */
public record Sample(
    String row, String side, Map<Metric, Double> figures, Schedule schedule, Setting setting) {
  /** Where and when a run was made. */
  public record Setting(String jdk, String machine, String date) {}

  /** The first line of a data file. */
  static final String HEADER =
      Arrays.stream(Metric.values())
          .map(Metric::name)
          .collect(
              Collectors.joining("\t", "row\tside\t", "\twarm-up\tseconds\tJDK\tmachine\tdate"));

  /** Reads a line of a data file. */
  static Sample parse(String line) {
    Deque<String> fields = new ArrayDeque<>(List.of(line.split("\t", -1)));
    String row = fields.pop();
    String side = fields.pop();
    Map<Metric, Double> figures = new EnumMap<>(Metric.class);
    for (Metric metric : Metric.values()) {
      String field = fields.pop();
      if (!field.isEmpty()) {
        figures.put(metric, Double.valueOf(field));
      }
    }
    Schedule schedule =
        new Schedule(Double.parseDouble(fields.pop()), Double.parseDouble(fields.pop()));
    return new Sample(
        row, side, figures, schedule, new Setting(fields.pop(), fields.pop(), fields.pop()));
  }

  /** Returns this run as a line of a data file. */
  String toLine() {
    StringJoiner line = new StringJoiner("\t").add(row).add(side);
    for (Metric metric : Metric.values()) {
      Double value = figures.get(metric);
      line.add(value == null ? "" : String.valueOf(value.floatValue()));
    }
    line.add(Metric.rounded(schedule.warmUpSeconds()))
        .add(Metric.rounded(schedule.measuredSeconds()));
    return line.add(setting.jdk()).add(setting.machine()).add(setting.date()).toString();
  }
}
