package dev.malthus.benchmarks.report;

import static dev.malthus.benchmarks.contenders.Names.COMMONS;
import static dev.malthus.benchmarks.contenders.Names.HIKARI;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.contenders.Names.SEMAPHORE;
import static dev.malthus.benchmarks.driver.Metric.RATE;
import static dev.malthus.benchmarks.driver.Metric.WORST_WAIT;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.rows.Cell;
import dev.malthus.benchmarks.rows.Row;
import dev.malthus.benchmarks.rows.Sweep;
import dev.malthus.benchmarks.rows.Target;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Collectors;

/** The smaller tables of the pages. */
final class Tables {
  private Tables() {}

  /** Returns a line for each load. The first half of the rows are the semaphore's. */
  static String gates(List<Row> rows, Results results) {
    Table table =
        new Table(
            "Load", "Figure", "Target", "Our semaphore", SEMAPHORE, "Our pool", HIKARI, COMMONS);
    int loads = rows.size() / 2;
    for (int index = 0; index < loads; index++) {
      Row semaphore = rows.get(index);
      Row pool = rows.get(loads + index);
      Target target = semaphore.targets().get(0);
      Metric metric = target.metric();
      table.add(
          semaphore.description(),
          metric.label(),
          target + " times each peer's",
          results.format(semaphore, OURS, metric),
          results.format(semaphore, SEMAPHORE, metric),
          results.format(pool, OURS, metric),
          results.format(pool, HIKARI, metric),
          results.format(pool, COMMONS, metric));
    }
    return table.toString();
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
                      : verdict.ratioAndSpread()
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

  /** Returns a line for each primitive. */
  static Table grid(Results results) {
    Table table =
        new Table(
            "Primitive",
            "Cells run",
            "Median ratio",
            "Below 0.95",
            "Of those, run 3 times or more",
            "Worst cell");
    for (Cell.Primitive primitive : Cell.Primitive.values()) {
      List<Verdict> cells =
          Cell.all().stream()
              .filter(cell -> cell.primitive() == primitive)
              .flatMap(cell -> Verdict.of(cell.row(), results).stream())
              .sorted(Comparator.comparingDouble(Verdict::ratio))
              .toList();
      List<Verdict> low = cells.stream().filter(cell -> !cell.isMet()).toList();
      if (!cells.isEmpty()) {
        Verdict worst = cells.get(0);
        table.add(
            primitive.toString(),
            "" + cells.size(),
            Verdict.brief(cells.get((cells.size() - 1) / 2).ratio()),
            "" + low.size(),
            "" + low.stream().filter(cell -> cell.rounds() >= 3).count(),
            worst.ratioAndSpread() + " at " + worst.row().description().split(", ", 2)[1]);
      }
    }
    return table;
  }

  /** Returns a line for each variant of each sweep. */
  static Table sweeps(List<Sweep> sweeps, Results results) {
    List<Metric> metrics = List.of(RATE, WORST_WAIT, Metric.LWSS, Metric.MTTR, Metric.GINI);
    Table table =
        new Table("At 32 threads", "Variant", "Rate", "Worst wait", "LWSS", "MTTR", "Gini");
    for (Sweep sweep : sweeps) {
      Row row = sweep.row(Sweep.DETAILED_THREADS);
      for (String side : row.sideNames()) {
        List<String> cells = new ArrayList<>(List.of(side.equals(OURS) ? sweep.title() : "", side));
        metrics.forEach(metric -> cells.add(results.format(row, side, metric)));
        table.add(cells.toArray(String[]::new));
      }
    }
    return table;
  }
}
