package dev.malthus.pools.internal.restriction;

/** Does to a table of costs what the workers and the sampler would. */
public final class KnownCosts {
  private KnownCosts() {}

  public static void measure(Costs costs, int kind, long nanos) {
    costs.record(kind, nanos, false);
  }

  public static void seeRunning(Costs costs, int kind) {
    costs.costliestKind = kind;
    costs.costliestNanos = costs.meanOr(kind, 0);
  }
}
