package dev.malthus.benchmarks.referee;

import dev.malthus.benchmarks.harness.Metric;
import dev.malthus.benchmarks.rows.Row;
import dev.malthus.benchmarks.rows.Target;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How one figure of ours compares with one peer's, and with the target if there is one. */
public record Verdict(
    Results results, Row row, @Nullable String peer, Metric metric, @Nullable Target target) {
  /** The headings for {@link #cells}. */
  public static final List<String> HEADINGS =
      List.of("Row", "Peer", "Figure", "Ours", "Peer's", "Ratio", "Spread", "Target", "Result");

  /** Judges each measured target, and the rate against each measured peer that has no target. */
  public static List<Verdict> of(List<Row> rows, Results results) {
    List<Verdict> verdicts = new ArrayList<>();
    for (Row row : rows) {
      for (Target target : row.targets()) {
        verdicts.add(new Verdict(results, row, target.peer(), target.metric(), target));
      }
      row.sides().stream()
          .skip(1)
          .filter(peer -> row.targets().stream().noneMatch(target -> peer.equals(target.peer())))
          .forEach(peer -> verdicts.add(new Verdict(results, row, peer, Metric.RATE, null)));
    }
    return verdicts.stream().filter(Verdict::isMeasured).toList();
  }

  /** Returns a table of verdicts. */
  public static Table table(List<Verdict> verdicts) {
    Table table = new Table(HEADINGS);
    verdicts.forEach(verdict -> table.add(verdict.cells()));
    return table;
  }

  private boolean isMeasured() {
    return results.has(row, Row.OURS) && (peer == null || results.has(row, peer));
  }

  /** Returns whether there is a target that is not met, as when its figure is missing. */
  public boolean isMiss() {
    return target != null && !target.isMetBy(results.ratio(row, peer, metric));
  }

  /** Returns whether the peer's figure is the better one, whatever the target. */
  public boolean isLoss() {
    double ratio = results.ratio(row, peer, metric);
    boolean isRival = peer != null && !peer.startsWith(Row.OURS);
    return isRival && (metric.moreIsBetter() ? ratio < 1 : ratio > 1);
  }

  /** Returns this verdict as a line of a table. */
  public List<String> cells() {
    DoubleFunction<String> format = peer == null ? metric::format : Metric::rounded;
    DoubleSummaryStatistics spread = results.spread(row, peer, metric);
    return Stream.of(
            row.name(),
            peer == null ? "-" : peer,
            metric.label(),
            metric.format(results.median(row, Row.OURS, metric)),
            peer == null ? "-" : metric.format(results.median(row, peer, metric)),
            peer == null ? "-" : Metric.rounded(results.ratio(row, peer, metric)),
            spread.getCount() < 2
                ? "-"
                : format.apply(spread.getMin()) + " to " + format.apply(spread.getMax()),
            target == null ? "-" : target.toString(),
            outcome())
        .toList();
  }

  private String outcome() {
    if (target == null) {
      return isLoss() ? "behind" : "ahead";
    }
    return isMiss() ? "MISSED" : "met";
  }
}
