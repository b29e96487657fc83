package dev.malthus.benchmarks.report;

import dev.malthus.benchmarks.referee.Ratio;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.rows.Cell;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** Judges the grid: no cell is below the floor, and each primitive's median is at least 1. */
public final class GridRule {
  private GridRule() {}

  /** Returns the table, and then whether the rule is met. */
  public static String judge(List<Cell> cells, Results results) {
    Map<Cell.Primitive, List<Verdict>> measured = worstFirst(cells, results);
    String rule =
        "The rule is that no cell is below "
            + Cell.FLOOR
            + " and each primitive's median is at least 1. ";
    if (measured.isEmpty()) {
      return rule + "No cell has been measured.\n";
    }
    List<String> missed =
        measured.entrySet().stream()
            .filter(each -> !each.getValue().get(0).isMet() || median(each.getValue()) < 1)
            .map(each -> each.getKey().toString())
            .toList();
    int count = measured.values().stream().mapToInt(List::size).sum();
    return (table(cells, results)
            + "\n"
            + rule
            + "Cells measured: "
            + count
            + " of "
            + cells.size()
            + ". ")
        + (missed.isEmpty()
            ? "They meet it.\n"
            : "It is MISSED by " + String.join(", ", missed) + ".\n");
  }

  /** Returns a line for each primitive that has been measured. */
  static Table table(List<Cell> cells, Results results) {
    Table table =
        new Table(
            "Primitive", "Cells", "Median ratio", "Below " + Cell.FLOOR, "Worst cell", "Controls");
    worstFirst(cells, results)
        .forEach(
            (primitive, verdicts) -> {
              DoubleSummaryStatistics controls =
                  verdicts.stream()
                      .mapToDouble(verdict -> verdict.control().value())
                      .summaryStatistics();
              Verdict worst = verdicts.get(0);
              table.add(
                  primitive.toString(),
                  String.valueOf(verdicts.size()),
                  Ratio.brief(median(verdicts)),
                  String.valueOf(verdicts.stream().filter(verdict -> !verdict.isMet()).count()),
                  worst.comparison() + " at " + worst.row().description().split(", ", 2)[1],
                  Ratio.brief(controls.getMin()) + " to " + Ratio.brief(controls.getMax()));
            });
    return table;
  }

  private static Map<Cell.Primitive, List<Verdict>> worstFirst(List<Cell> cells, Results results) {
    Map<Cell.Primitive, List<Verdict>> verdicts = new EnumMap<>(Cell.Primitive.class);
    for (Cell cell : cells) {
      for (Verdict verdict : Verdict.of(cell.row(), results)) {
        verdicts.computeIfAbsent(cell.primitive(), unused -> new ArrayList<>()).add(verdict);
      }
    }
    verdicts.values().forEach(list -> list.sort(Comparator.comparingDouble(Verdict::ratio)));
    return verdicts;
  }

  private static double median(List<Verdict> verdicts) {
    return Results.median(verdicts.stream().mapToDouble(Verdict::ratio));
  }
}
