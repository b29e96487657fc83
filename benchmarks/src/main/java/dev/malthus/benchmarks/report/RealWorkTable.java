package dev.malthus.benchmarks.report;

import static dev.malthus.benchmarks.contenders.Names.FIXED_POOL;
import static dev.malthus.benchmarks.contenders.Names.FORK_JOIN;
import static dev.malthus.benchmarks.contenders.Names.JETTY;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.contenders.Names.PORTABLE;
import static dev.malthus.benchmarks.contenders.Names.VIRTUAL;
import static dev.malthus.benchmarks.driver.Metric.P99;
import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.referee.Ratio;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.rows.RealWorkRows;
import dev.malthus.benchmarks.rows.Row;
import dev.malthus.benchmarks.rows.Target;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;

/** The tables of the real-work rows, in which every ratio is over the JDK's pool of that size. */
final class RealWorkTable {
  private static final List<String> BESIDE = List.of(PORTABLE, FORK_JOIN, JETTY, VIRTUAL);

  private RealWorkTable() {}

  static String of(Results results) {
    Table table =
        new Table(
            "Each task",
            "JDK's rate, p99",
            "Our rate (range)",
            "Our p99",
            "Targets",
            "Best fixed size");
    Table others =
        new Table(
            "Each task",
            "At 50, 800",
            "Portable probe",
            "ForkJoinPool",
            "Jetty",
            "Virtual threads");

    List<List<Row>> sizes = RealWorkRows.THREADS.stream().map(RealWorkRows::at).toList();
    for (int index = 0; index < sizes.get(0).size(); index++) {
      Row row = sizes.get(0).get(index);
      if (results.runs(row, OURS) == 0 || results.runs(row, FIXED_POOL) == 0) {
        continue;
      }
      Verdict rate =
          new Verdict(results, row, new Target(List.of(FIXED_POOL), RATE, 1), FIXED_POOL);
      boolean jdkFailed = results.median(row, FIXED_POOL, RATE) == 0;
      List<String> cells = new ArrayList<>(List.of(row.description()));
      cells.add(
          rate.figureOf(FIXED_POOL)
              + (jdkFailed ? "" : ", " + results.format(row, FIXED_POOL, P99)));
      cells.add(jdkFailed ? rate.figureOf(OURS) : rate.comparison().toString());
      cells.add(overJdk(results, row, OURS, P99));

      cells.add(targets(results, row));
      cells.add(bestFixed(results, row));
      table.add(cells.toArray(String[]::new));

      List<String> beside = new ArrayList<>(List.of(row.description()));
      beside.add(
          overJdk(results, sizes.get(1).get(index), OURS, RATE)
              + ", "
              + overJdk(results, sizes.get(2).get(index), OURS, RATE));
      BESIDE.forEach(side -> beside.add(overJdk(results, row, side, row.metric())));
      others.add(beside.toArray(String[]::new));
    }
    return table + "\n" + others;
  }

  /** Returns a side's figure over the JDK's, or the figure itself if either ran out of heap. */
  private static String overJdk(Results results, Row row, String side, Metric metric) {
    if (results.runs(row, side) == 0 || results.runs(row, FIXED_POOL) == 0) {
      return "-";
    }
    if (results.median(row, side, RATE) == 0 || results.median(row, FIXED_POOL, RATE) == 0) {
      return results.format(row, side, metric);
    }
    return Ratio.brief(results.median(row, side, metric) / results.median(row, FIXED_POOL, metric));
  }

  private static String targets(Results results, Row row) {
    return Verdict.of(row, results).stream()
        .filter(verdict -> verdict.target().peers().size() == 1)
        .map(
            verdict ->
                verdict.target().metric().label()
                    + " "
                    + verdict.target()
                    + (verdict.isMet() ? "" : " MISSED"))
        .collect(Collectors.joining(", "));
  }

  private static String bestFixed(Results results, Row row) {
    return Verdict.of(row, results).stream()
        .filter(verdict -> verdict.target().peers().size() > 1)
        .map(
            verdict -> {
              String best = Objects.requireNonNull(verdict.peer());
              String size =
                  best.equals(FIXED_POOL)
                      ? "" + RealWorkRows.USUAL_THREADS
                      : best.replace("fixed ", "");
              return size
                  + ": we reach "
                  + Ratio.brief(verdict.ratio())
                  + (verdict.isMet() ? "" : " MISSED");
            })
        .findAny()
        .orElse("-");
  }
}
