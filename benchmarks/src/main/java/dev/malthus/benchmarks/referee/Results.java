package dev.malthus.benchmarks.referee;

import dev.malthus.benchmarks.harness.Metric;
import dev.malthus.benchmarks.rows.Row;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Samples in the order taken, and their statistics. A figure that was not measured is NaN. */
public final class Results {
  private final List<Sample> samples = new ArrayList<>();

  /** Reads the samples among some lines, and ignores the other lines. */
  public static Results parse(List<String> lines) {
    Results results = new Results();
    lines.stream().filter(Sample::isSample).map(Sample::parse).forEach(results.samples::add);
    return results;
  }

  /** Returns the samples. */
  public List<Sample> samples() {
    return List.copyOf(samples);
  }

  /** Returns these results, with the older ones of every row that these lack. */
  public Results over(Results older) {
    Results merged = new Results();
    older.samples.stream()
        .filter(old -> samples.stream().noneMatch(sample -> sample.row().equals(old.row())))
        .forEach(merged::add);
    merged.addAll(this);
    return merged;
  }

  void add(Sample sample) {
    samples.add(sample);
  }

  /** Appends other results. */
  public void addAll(Results others) {
    samples.addAll(others.samples);
  }

  /** Returns whether a side has been measured. */
  public boolean has(Row row, String side) {
    return values(row, side, Metric.RATE).length > 0;
  }

  /** Returns the median over the rounds. */
  public double median(Row row, String side, Metric metric) {
    double[] sorted = Arrays.stream(values(row, side, metric)).sorted().toArray();
    int count = sorted.length;
    return count == 0 ? Double.NaN : (sorted[(count - 1) / 2] + sorted[count / 2]) / 2;
  }

  /** Returns our median over a peer's, or our median itself if the peer is null. */
  public double ratio(Row row, @Nullable String peer, Metric metric) {
    return median(row, Row.OURS, metric) / (peer == null ? 1 : median(row, peer, metric));
  }

  /** Returns the range of what {@link #ratio} would be in each round alone. */
  public DoubleSummaryStatistics spread(Row row, @Nullable String peer, Metric metric) {
    double[] ours = values(row, Row.OURS, metric);
    if (peer == null) {
      return Arrays.stream(ours).summaryStatistics();
    }
    double[] theirs = values(row, peer, metric);
    return IntStream.range(0, Math.min(ours.length, theirs.length))
        .mapToDouble(round -> ours[round] / theirs[round])
        .summaryStatistics();
  }

  private double[] values(Row row, String side, Metric metric) {
    return samples.stream()
        .filter(sample -> sample.row().equals(row.name()) && sample.side().equals(side))
        .mapToDouble(sample -> sample.figures().getOrDefault(metric, Double.NaN))
        .filter(value -> !Double.isNaN(value))
        .toArray();
  }
}
