package dev.malthus.benchmarks.referee;

import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.rows.Row;
import dev.malthus.benchmarks.rows.Target;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How one figure of ours compares with a peer's, and with its target.
 *
 * @param peer the fastest of the target's peers, or null if it has none
 */
public record Verdict(Results results, Row row, Target target, @Nullable String peer) {
  /** A difference smaller than this is called level, however steady it is. */
  private static final double MARGIN = 1 - Row.LEVEL;

  /** Rounds or a control that lie further than this from 1 cannot show that two sides are level. */
  private static final double WIDEST_LEVEL = 0.1;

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
    return new Verdict(results, row, new Target(List.of(peer), row.metric(), 1), peer);
  }

  /** Returns a side's median for people to read. */
  public String figureOf(String side) {
    return results.format(row, side, target.metric());
  }

  /** Returns our figure over the peer's, or our median itself if there is no peer. */
  public double ratio() {
    return peer == null ? results.median(row, OURS, target.metric()) : comparison().value();
  }

  /** Returns whether the target is met. A side that runs out of heap loses on every figure. */
  public boolean isMet() {
    boolean peerFailed = peer != null && results.median(row, peer, RATE) == 0;
    return results.median(row, OURS, RATE) != 0 && (peerFailed || target.isMetBy(ratio()));
  }

  /** Returns our figure over the peer's, with its range. */
  public Ratio comparison() {
    return Ratio.of(results, row, target.metric(), OURS, peer == null ? OURS : peer);
  }

  /** Returns the JDK's figure over its own in a second JVM. */
  public Ratio control() {
    return Ratio.ofControl(results, row, target.metric());
  }

  /**
   * Returns "faster" or "slower" if every round agrees, by more than the margin and than the
   * control is off; "level" if the ratio, every round and the control are near 1; and otherwise
   * "unclear".
   */
  public String word() {
    Ratio ratio = comparison();
    Ratio control = control();
    double noise = control.rounds() == 0 ? 0 : Math.abs(control.value() - 1);
    double margin = Math.max(noise, ratio.rounds() > 1 ? MARGIN : SINGLE_RUN_MARGIN);
    boolean above = ratio.low() > 1 && ratio.value() > 1 + margin;
    boolean below = ratio.high() < 1 && ratio.value() < 1 - margin;
    if (above || below) {
      return above == target.metric().moreIsBetter() ? "faster" : "slower";
    }
    double furthest = Math.max(noise, Math.max(ratio.high() - 1, 1 - ratio.low()));
    boolean steady = ratio.rounds() > 1 && furthest <= WIDEST_LEVEL;
    return steady && Math.abs(ratio.value() - 1) <= MARGIN ? "level" : "unclear";
  }
}
