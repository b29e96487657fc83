package dev.malthus.application.load;

import dev.malthus.application.load.Clients.Figures;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** The figures of all rounds, and their medians as a Markdown table. */
final class Results {
  private static final String ROW = "| %-13s | %-20s | %20s | %9s | %20s | %16s |%n";

  private final Map<Load, Map<Threads, List<Figures>>> rounds = new EnumMap<>(Load.class);

  void add(Load load, Threads threads, Figures figures) {
    rounds
        .computeIfAbsent(load, unused -> new EnumMap<>(Threads.class))
        .computeIfAbsent(threads, unused -> new ArrayList<>())
        .add(figures);
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder();
    text.append(
        format(
            ROW,
            "Load",
            "Requests run on",
            "Requests/s (range)",
            "Median ms",
            "p99 ms (range)",
            "CPU ms a request"));
    text.append(format("|---|---|--:|--:|--:|--:|%n"));
    rounds.forEach(
        (load, sides) -> sides.forEach((threads, runs) -> text.append(row(load, threads, runs))));
    text.append(System.lineSeparator());
    rounds.forEach((load, sides) -> text.append(verdict(load, sides)));
    return text.toString();
  }

  private static String row(Load load, Threads threads, List<Figures> runs) {
    return format(
        ROW,
        load.label,
        threads.label,
        withRange(runs, Figures::rate),
        format("%.1f", median(runs, Figures::medianMillis)),
        withRange(runs, Figures::p99Millis),
        format("%.2f", median(runs, Figures::cpuMillis)));
  }

  private static String verdict(Load load, Map<Threads, List<Figures>> sides) {
    List<Figures> ours = sides.get(Threads.ADAPTIVE);
    List<Figures> stock = sides.get(Threads.STOCK);
    if (ours == null || stock == null) {
      return "";
    }
    double rate = median(ours, Figures::rate) / median(stock, Figures::rate);
    double p99 = median(ours, Figures::p99Millis) / median(stock, Figures::p99Millis);
    return format(
        "%s: the adaptive pool has %.2f times the stock rate (at least %s: %s)"
            + " and %.2f times its p99 (at most %s: %s).%n",
        load.label,
        rate,
        load.rateTarget,
        rate >= load.rateTarget ? "met" : "MISSED",
        p99,
        load.p99Target,
        p99 <= load.p99Target ? "met" : "MISSED");
  }

  private static String withRange(List<Figures> runs, ToDoubleFunction<Figures> figure) {
    double[] values = sorted(runs, figure);
    return format("%.0f (%.0f-%.0f)", median(runs, figure), values[0], values[values.length - 1]);
  }

  private static double median(List<Figures> runs, ToDoubleFunction<Figures> figure) {
    double[] values = sorted(runs, figure);
    return (values[(values.length - 1) / 2] + values[values.length / 2]) / 2;
  }

  private static double[] sorted(List<Figures> runs, ToDoubleFunction<Figures> figure) {
    return runs.stream().mapToDouble(figure).sorted().toArray();
  }

  @SuppressWarnings("AnnotateFormatMethod") // Error Prone's annotations are not a dependency.
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
