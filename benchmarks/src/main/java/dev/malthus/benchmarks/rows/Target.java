package dev.malthus.benchmarks.rows;

import dev.malthus.benchmarks.harness.Metric;
import org.jspecify.annotations.Nullable;

/**
 * A bound on one of our figures: a least rate, or a most of anything else.
 *
 * @param peer the side that our figure is divided by, or null if the bound is on the figure itself
 * @param metric the figure
 * @param bound the limit, which itself meets the target
 */
public record Target(@Nullable String peer, Metric metric, double bound) {
  /** Returns whether a ratio, or a figure if there is no peer, meets this target. */
  public boolean isMetBy(double value) {
    return metric.moreIsBetter() ? value >= bound : value <= bound;
  }

  @Override
  public String toString() {
    return (metric.moreIsBetter() ? ">= " : "<= ")
        + (peer == null ? metric.format(bound) : Metric.rounded(bound));
  }
}
