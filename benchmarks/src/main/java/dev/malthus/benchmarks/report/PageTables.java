package dev.malthus.benchmarks.report;

import static dev.malthus.benchmarks.contenders.Names.OURS;
import static java.util.stream.Collectors.joining;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.referee.Ratio;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.rows.Row;
import dev.malthus.benchmarks.rows.Target;
import java.util.List;
import java.util.stream.Stream;

/** The two kinds of table that users see. Neither shows a target. */
public final class PageTables {
  private PageTables() {}

  /** Compares each row with its first peer, on its own figure and on one beside that. */
  public static Table ratios(List<Row> rows, Results results, Metric beside) {
    Table table =
        new Table("Load", "Malthus", "Peer", "Ratio (range)", beside.label(), "Malthus is");
    for (Row row : rows) {
      String peer = row.firstPeer();
      Verdict verdict = Verdict.against(peer, row, results);
      String figure = row.metric() == Metric.RATE ? "" : row.metric().label() + " ";
      table.add(
          row.description(),
          figure + verdict.figureOf(OURS),
          verdict.figureOf(peer),
          verdict.comparison().toString(),
          Ratio.rough(Ratio.of(results, row, beside, OURS, peer).value()),
          verdict.word());
    }
    return table;
  }

  /** Gives the figures by which each row is judged, with a column for each side that ran. */
  static Table figures(List<Row> rows, Results results) {
    List<String> sides =
        rows.stream()
            .flatMap(row -> row.sideNames().stream().filter(side -> results.runs(row, side) > 0))
            .distinct()
            .toList();
    Table table =
        new Table(Stream.concat(Stream.of("Load: figures"), sides.stream()).toArray(String[]::new));
    for (Row row : rows) {
      List<Metric> metrics = row.targets().stream().map(Target::metric).distinct().toList();
      String load =
          row.description() + metrics.stream().map(Metric::label).collect(joining(", ", ": ", ""));
      Stream<String> cells =
          sides.stream()
              .map(
                  side ->
                      results.runs(row, side) == 0
                          ? ""
                          : metrics.stream()
                              .map(metric -> results.format(row, side, metric))
                              .collect(joining(", ")));
      table.add(Stream.concat(Stream.of(load), cells).toArray(String[]::new));
    }
    return table;
  }
}
