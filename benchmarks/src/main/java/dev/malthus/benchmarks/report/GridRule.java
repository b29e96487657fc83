package dev.malthus.benchmarks.report;

import dev.malthus.benchmarks.referee.Ratio;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.rows.Cell;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/** Judges the grid: no cell is below the floor, and each primitive's median is at least 1. */
public final class GridRule {
  private GridRule() {}

  /** Returns a line for each primitive that has been measured, and then whether the rule is met. */
  public static String judge(List<Cell> cells, Results results) {
    Table table =
        new Table(
            "Primitive", "Cells", "Median ratio", "Below " + Cell.FLOOR, "Worst cell", "Controls");
    List<String> missed = new ArrayList<>();
    int measured = 0;
    for (Cell.Primitive primitive : Cell.Primitive.values()) {
      List<Verdict> verdicts =
          cells.stream()
              .filter(cell -> cell.primitive() == primitive)
              .flatMap(cell -> Verdict.of(cell.row(), results).stream())
              .sorted(Comparator.comparingDouble(Verdict::ratio))
              .toList();
      if (verdicts.isEmpty()) {
        continue;
      }
      measured += verdicts.size();
      double median = Results.median(verdicts.stream().mapToDouble(Verdict::ratio));
      long low = verdicts.stream().filter(verdict -> !verdict.isMet()).count();
      DoubleSummaryStatistics controls =
          verdicts.stream().mapToDouble(verdict -> verdict.control().value()).summaryStatistics();
      Verdict worst = verdicts.get(0);
      table.add(
          primitive.toString(),
          String.valueOf(verdicts.size()),
          Ratio.brief(median),
          String.valueOf(low),
          worst.comparison() + " at " + worst.row().description().split(", ", 2)[1],
          Ratio.brief(controls.getMin()) + " to " + Ratio.brief(controls.getMax()));
      if (low > 0 || median < 1) {
        missed.add(primitive.toString());
      }
    }
    String rule =
        "The rule is that no cell is below "
            + Cell.FLOOR
            + " and each primitive's median is at least 1. ";
    if (measured == 0) {
      return rule + "No cell has been measured.\n";
    }
    return (table + "\n" + rule + "Cells measured: " + measured + " of " + cells.size() + ". ")
        + (missed.isEmpty()
            ? "They meet it.\n"
            : "It is MISSED by " + String.join(", ", missed) + ".\n");
  }
}
