package dev.malthus.benchmarks.report;

import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.driver.Metric.RATE;
import static dev.malthus.benchmarks.driver.Metric.WORST_WAIT;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.rows.Row;
import dev.malthus.benchmarks.rows.Sweep;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** The smaller tables of the pages. */
final class Tables {
  private Tables() {}

  /** Returns a table for the semaphore, whose rows are the first half, and one for the pool. */
  static String gates(List<Row> rows, Results results) {
    int loads = rows.size() / 2;
    return gate("Our semaphore", rows.subList(0, loads), results)
        + "\n"
        + gate("Our pool", rows.subList(loads, rows.size()), results);
  }

  private static Table gate(String ours, List<Row> rows, Results results) {
    List<String> headings = new ArrayList<>(List.of("Load", "Target, times each peer's", ours));
    rows.get(0).sideNames().stream().skip(1).forEach(headings::add);
    Table table = new Table(headings.toArray(String[]::new));
    for (Row row : rows) {
      List<String> cells =
          new ArrayList<>(
              List.of(row.description(), row.metric().label() + " " + row.targets().get(0)));
      row.sideNames().forEach(side -> cells.add(results.format(row, side, row.metric())));
      table.add(cells.toArray(String[]::new));
    }
    return table;
  }

  /** Returns a short sentence for each row. */
  static String memory(List<Row> rows, Results results) {
    return rows.stream()
        .flatMap(row -> Verdict.of(row, results).stream())
        .map(
            verdict -> {
              String figure =
                  verdict.peer() == null
                      ? verdict.target().metric().label() + " " + verdict.figureOf(OURS)
                      : verdict.comparison()
                          + " times the "
                          + verdict.target().metric().label()
                          + " of "
                          + verdict.peer();
              return verdict.row().description()
                  + ": "
                  + figure
                  + " (target "
                  + verdict.target()
                  + ").";
            })
        .collect(Collectors.joining(" ", "", "\n"));
  }

  /** Returns a line for each variant of each sweep. */
  static Table sweeps(List<Sweep> sweeps, Results results) {
    Table table = new Table("At 32 threads", "Variant", "Rate", "Worst wait", "LWSS, MTTR", "Gini");
    for (Sweep sweep : sweeps) {
      Row row = sweep.row(Sweep.DETAILED_THREADS);
      for (String side : row.sideNames()) {
        table.add(
            side.equals(OURS) ? sweep.title() : "",
            side,
            results.format(row, side, RATE),
            results.format(row, side, WORST_WAIT),
            results.format(row, side, Metric.LWSS) + ", " + results.format(row, side, Metric.MTTR),
            results.format(row, side, Metric.GINI));
      }
    }
    return table;
  }
}
