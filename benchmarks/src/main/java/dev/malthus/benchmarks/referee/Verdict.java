package dev.malthus.benchmarks.referee;

import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.rows.Row;
import dev.malthus.benchmarks.rows.Target;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * How one figure of ours compares with a peer's, and with its target.
 *
 * @param peer the fastest of the target's peers, or null if it has none
 */
public record Verdict(Results results, Row row, Target target, @Nullable String peer) {
  /** A difference smaller than this is called level, however steady it is. */
  private static final double MARGIN = 1 - Row.LEVEL;

  /** A single run has no spread to judge by, and its ratio varies by about this much. */
  private static final double SINGLE_RUN_MARGIN = 0.3;

  /** Judges each target of a row whose sides have all been run. */
  public static List<Verdict> of(Row row, Results results) {
    return row.targets().stream()
        .filter(target -> results.runs(row, OURS) > 0)
        .filter(target -> target.peers().stream().allMatch(peer -> results.runs(row, peer) > 0))
        .map(
            target ->
                new Verdict(
                    results, row, target, results.fastest(row, target.peers()).orElse(null)))
        .toList();
  }

  /** Compares us with any peer, on the figure by which the row is judged. */
  public static Verdict against(String peer, Row row, Results results) {
    Metric metric = row.targets().isEmpty() ? RATE : row.targets().get(0).metric();
    return new Verdict(results, row, new Target(List.of(peer), metric, 1), peer);
  }

  /** Returns a table of verdicts, with each load in plain words. */
  public static Table table(List<Verdict> verdicts) {
    Table table =
        new Table("Load", "Figure", "Ours", "Peer", "Peer's", "Ratio (spread)", "Runs", "Target");
    Row previous = null;
    for (Verdict verdict : verdicts) {
      Row row = verdict.row;
      table.add(
          row.equals(previous) ? "" : row.description(),
          verdict.target.metric().label(),
          verdict.figureOf(OURS),
          verdict.peer == null ? "" : verdict.peer,
          verdict.peer == null ? "" : verdict.figureOf(verdict.peer),
          verdict.peer == null ? "" : verdict.ratioAndSpread(),
          String.valueOf(verdict.rounds()),
          verdict.target + (verdict.isMet() ? ", met" : ", MISSED"));
      previous = row;
    }
    return table;
  }

  /** Returns a side's median for people to read. */
  public String figureOf(String side) {
    return results.format(row, side, target.metric());
  }

  /** Returns our median over the peer's, or our median itself if there is no peer. */
  public double ratio() {
    double ours = results.median(row, OURS, target.metric());
    return peer == null ? ours : divide(ours, results.median(row, peer, target.metric()));
  }

  /** Returns whether the target is met. A side that runs out of heap loses on every figure. */
  public boolean isMet() {
    boolean peerFailed = peer != null && results.median(row, peer, RATE) == 0;
    return results.median(row, OURS, RATE) != 0 && (peerFailed || target.isMetBy(ratio()));
  }

  /** Returns how many runs both sides have. */
  public int rounds() {
    return Math.min(results.runs(row, OURS), results.runs(row, peer == null ? OURS : peer));
  }

  /** Returns the ratio, and after it the lowest and the highest ratio of any one round. */
  public String ratioAndSpread() {
    DoubleSummaryStatistics spread = spread();
    boolean worthShowing = spread.getMin() < spread.getMax() && Double.isFinite(spread.getMax());
    return brief(ratio())
        + (worthShowing
            ? " (" + brief(spread.getMin()) + " to " + brief(spread.getMax()) + ")"
            : "");
  }

  /** Returns "faster" or "slower" if every round agrees and the margin is clear, or "level". */
  public String word() {
    DoubleSummaryStatistics spread = spread();
    double margin = rounds() > 1 ? MARGIN : SINGLE_RUN_MARGIN;
    boolean above = spread.getMin() > 1 && ratio() > 1 + margin;
    boolean below = spread.getMax() < 1 && ratio() < 1 - margin;
    if (!above && !below) {
      return "level";
    }
    return above == target.metric().moreIsBetter() ? "faster" : "slower";
  }

  private DoubleSummaryStatistics spread() {
    double[] ours = results.values(row, OURS, target.metric());
    double[] theirs = results.values(row, peer == null ? OURS : peer, target.metric());
    return IntStream.range(0, rounds())
        .mapToDouble(round -> divide(ours[round], theirs[round]))
        .summaryStatistics();
  }

  /** Formats a ratio with two decimals, or with three digits if it is large. */
  public static String brief(double ratio) {
    return ratio < 10 ? String.format(Locale.ROOT, "%.2f", ratio) : Metric.rounded(ratio);
  }

  /** Two sides that both refuse nothing are level. */
  private static double divide(double ours, double theirs) {
    return ours == theirs ? 1 : ours / theirs;
  }
}
