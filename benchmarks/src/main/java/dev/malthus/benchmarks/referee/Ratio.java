package dev.malthus.benchmarks.referee;

import static dev.malthus.benchmarks.contenders.Names.CONTROL;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.rows.Row;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * One side's figure over another's. It is NaN if either was not measured.
 *
 * @param value the median of the paired slices' ratios, or for whole runs the ratio of the medians
 * @param low the lowest ratio of any one round
 * @param high the highest
 * @param rounds how many sets of JVMs, or whole runs, both sides have
 */
public record Ratio(double value, double low, double high, int rounds) {
  /** A range this wide supports no second decimal. */
  private static final double WIDE = 0.2;

  /** Compares two sides of a row. */
  public static Ratio of(Results results, Row row, Metric metric, String side, String other) {
    List<List<Double>> above = results.slices(row, side, metric);
    List<List<Double>> below = results.slices(row, other, metric);
    List<double[]> rounds =
        IntStream.range(0, Math.min(above.size(), below.size()))
            .mapToObj(round -> divide(above.get(round), below.get(round)))
            .toList();
    double value =
        row.isPaired()
            ? Results.median(rounds.stream().flatMapToDouble(Arrays::stream))
            : divide(results.median(row, side, metric), results.median(row, other, metric));
    DoubleSummaryStatistics range =
        rounds.stream()
            .mapToDouble(round -> Results.median(Arrays.stream(round)))
            .summaryStatistics();
    return new Ratio(value, range.getMin(), range.getMax(), rounds.size());
  }

  /** Compares a paired row's first peer with itself. */
  public static Ratio ofControl(Results results, Row row, Metric metric) {
    return row.isPaired()
        ? of(results, row, metric, CONTROL, row.firstPeer())
        : new Ratio(Double.NaN, Double.NaN, Double.NaN, 0);
  }

  /** Formats a ratio with two decimals, or with two digits if it is 2 or more. */
  public static String brief(double ratio) {
    String format = ratio < 2 ? "%.2f" : ratio < 10 ? "%.1f" : "%.0f";
    return Double.isFinite(ratio) ? String.format(Locale.ROOT, format, ratio) : "-";
  }

  /** Formats a ratio of which only the first decimal is known. */
  public static String rough(double ratio) {
    return ratio >= 0.15 && ratio < 2 ? String.format(Locale.ROOT, "%.1f", ratio) : brief(ratio);
  }

  /** Returns the ratio, followed by its range if it has one. */
  @Override
  public String toString() {
    boolean hasRange = low < high && Double.isFinite(high);
    if (hasRange && (high - low >= WIDE || high >= 2)) {
      return rough(value) + " (" + rough(low) + " to " + rough(high) + ")";
    }
    return brief(value) + (hasRange ? " (" + brief(low) + " to " + brief(high) + ")" : "");
  }

  private static double[] divide(List<Double> above, List<Double> below) {
    return IntStream.range(0, Math.min(above.size(), below.size()))
        .mapToDouble(slice -> divide(above.get(slice), below.get(slice)))
        .toArray();
  }

  /** Two sides that both refuse nothing are level. */
  private static double divide(double above, double below) {
    return above == below ? 1 : above / below;
  }
}
