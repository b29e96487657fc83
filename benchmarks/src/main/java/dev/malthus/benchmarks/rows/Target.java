package dev.malthus.benchmarks.rows;

import dev.malthus.benchmarks.driver.Metric;
import java.util.List;

/**
 * A bound on one of our figures: a least value if more is better, and otherwise a most.
 *
 * @param peers our figure is divided by that of the fastest of these; with none, the bound is on
 *     the figure itself
 * @param metric the figure
 * @param bound the limit, which itself meets the target
 */
public record Target(List<String> peers, Metric metric, double bound) {
  /** Returns whether a ratio, or a figure if there is no peer, meets this target. */
  public boolean isMetBy(double value) {
    return metric.moreIsBetter() ? value >= bound : value <= bound;
  }

  @Override
  public String toString() {
    return (metric.moreIsBetter() ? ">= " : "<= ")
        + (peers.isEmpty() ? metric.format(bound) : Metric.rounded(bound));
  }
}
