package dev.malthus.benchmarks.referee;

import dev.malthus.benchmarks.harness.Metric;
import java.util.EnumMap;
import java.util.Map;
import java.util.StringJoiner;

/** The figures of one run of one side. As a line of text it is both output and raw record. */
public record Sample(String row, String side, Map<Metric, Double> figures) {
  private static final String PREFIX = "sample\t";

  /** Returns whether a line holds a sample. */
  static boolean isSample(String line) {
    return line.startsWith(PREFIX);
  }

  /** Reads what {@link #toLine} wrote. */
  static Sample parse(String line) {
    String[] fields = line.substring(PREFIX.length()).split("[\t=]", -1);
    Map<Metric, Double> figures = new EnumMap<>(Metric.class);
    for (int index = 2; index + 1 < fields.length; index += 2) {
      figures.put(Metric.valueOf(fields[index]), Double.valueOf(fields[index + 1]));
    }
    return new Sample(fields[0], fields[1], figures);
  }

  /** Returns this sample as tab-separated fields. */
  public String toLine() {
    StringJoiner line = new StringJoiner("\t", PREFIX, "").add(row).add(side);
    figures.forEach((metric, value) -> line.add(metric.name() + "=" + value));
    return line.toString();
  }

  /** Returns this sample for people to read. */
  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(", ", row + ", " + side + ": ", "");
    figures.forEach((metric, value) -> text.add(metric.label() + " " + metric.format(value)));
    return text.toString();
  }
}
