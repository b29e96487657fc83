package dev.malthus.benchmarks.referee;

import dev.malthus.benchmarks.harness.Metric;
import dev.malthus.benchmarks.rows.Row;
import java.util.ArrayList;
import java.util.List;

/** The table of each side's own figures. */
public final class Figures {
  private Figures() {}

  /** Returns a line for each measured side: its rate, our rate over it, and the given metrics. */
  public static Table table(List<Row> rows, Results results, Metric... metrics) {
    List<String> headings = new ArrayList<>(List.of("Row", "Side", "rate", "ratio"));
    for (Metric metric : metrics) {
      headings.add(metric.label());
    }
    Table table = new Table(headings);
    for (Row row : rows) {
      for (String side : row.sides()) {
        if (results.has(row, side)) {
          table.add(line(row, side, results, metrics));
        }
      }
    }
    return table;
  }

  private static List<String> line(Row row, String side, Results results, Metric... metrics) {
    boolean ours = side.equals(Row.OURS);
    List<String> cells = new ArrayList<>();
    cells.add(ours ? row.name().substring(row.name().indexOf('/') + 1) : "");
    cells.add(side);
    cells.add(Metric.RATE.format(results.median(row, side, Metric.RATE)));
    cells.add(ours ? "" : Metric.rounded(results.ratio(row, side, Metric.RATE)) + "x");
    for (Metric metric : metrics) {
      cells.add(metric.format(results.median(row, side, metric)));
    }
    return cells;
  }
}
