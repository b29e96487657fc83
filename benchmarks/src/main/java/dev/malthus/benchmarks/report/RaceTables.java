package dev.malthus.benchmarks.report;

import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.driver.Metric.CPU;
import static dev.malthus.benchmarks.driver.Metric.IDLE;
import static dev.malthus.benchmarks.driver.Metric.RATE;
import static dev.malthus.benchmarks.driver.Metric.SWITCHES;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.rows.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** The tables of a race, as the commands print them. */
public final class RaceTables {
  private RaceTables() {}

  /** Returns a line for each verdict, with its target. */
  public static Table verdicts(List<Verdict> verdicts) {
    Table table = new Table("Load", "Figure", "Ratio (range)", "Control", "Target", "Malthus is");
    for (Verdict verdict : verdicts) {
      String peer = verdict.peer();
      String figure = verdict.target().metric().label();
      table.add(
          verdict.row().description(),
          peer == null ? figure : figure + " over " + peer,
          peer == null ? verdict.figureOf(OURS) : verdict.comparison().toString(),
          verdict.control().toString(),
          verdict.target() + (verdict.isMet() ? ", met" : ", MISSED"),
          peer == null ? "" : verdict.word());
    }
    return table;
  }

  /** Returns a line for each side that ran, with its rate and what that cost. */
  public static Table rates(List<Row> rows, Results results) {
    return figures(rows, results, List.of(RATE, CPU, IDLE, SWITCHES));
  }

  /** Returns a line for each side that ran, and a column for each figure. */
  public static Table figures(List<Row> rows, Results results, List<Metric> metrics) {
    Table table =
        new Table(
            Stream.concat(Stream.of("Load", "Side"), metrics.stream().map(Metric::label))
                .toArray(String[]::new));
    for (Row row : rows) {
      String load = row.description();
      for (String side : row.sidesAndControl()) {
        if (results.runs(row, side) > 0) {
          List<String> cells = new ArrayList<>(List.of(load, side));
          metrics.forEach(metric -> cells.add(results.format(row, side, metric)));
          table.add(cells.toArray(String[]::new));
          load = "";
        }
      }
    }
    return table;
  }

  /** Returns a line for each peer that ran and that no target names; empty if there is none. */
  public static String otherPeers(List<Row> rows, Results results) {
    Table table = new Table("Load", "Figure", "Ratio (range)", "Malthus is");
    boolean any = false;
    for (Row row : rows) {
      for (String peer : row.sideNames()) {
        boolean named =
            row.targets().stream().anyMatch(target -> target.peers().equals(List.of(peer)));
        if (!peer.equals(OURS) && !named && results.runs(row, peer) > 0) {
          Verdict verdict = Verdict.against(peer, row, results);
          table.add(
              row.description(),
              row.metric().label() + " over " + peer,
              verdict.comparison().toString(),
              verdict.word());
          any = true;
        }
      }
    }
    return any ? table + "\n" : "";
  }
}
