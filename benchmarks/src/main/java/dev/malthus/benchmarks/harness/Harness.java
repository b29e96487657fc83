package dev.malthus.benchmarks.harness;

import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

/** Measures a workload in this JVM. */
public final class Harness {
  /** One step in this many is timed; prime, so that the sample is in step with no capacity. */
  private static final int SAMPLE_STRIDE = 251;

  /** A second run finds most of its code compiled, so it needs less of the warm-up. */
  private static final double SECOND_WARM_UP = 0.25;

  private static final List<Metric> FROM_SECOND_RUN =
      List.of(Metric.P99, Metric.WORST_WAIT, Metric.LWSS, Metric.MTTR, Metric.GINI);

  private Harness() {}

  /** Runs a new workload on the given number of threads; throws if its results are wrong. */
  public static Map<Metric, Double> measure(
      Callable<Workload> workload,
      int threads,
      int operationsPerStep,
      Probing probing,
      Schedule schedule)
      throws Exception {
    int stride = probing == Probing.EVERY_STEP ? 1 : SAMPLE_STRIDE;
    Map<Metric, Double> figures =
        new Run(workload.call(), stride, false).measure(threads, operationsPerStep, schedule);
    if (probing == Probing.SECOND_RUN || probing == Probing.SECOND_RUN_WITH_ORDER) {
      Map<Metric, Double> second =
          new Run(workload.call(), 1, probing == Probing.SECOND_RUN_WITH_ORDER)
              .measure(threads, operationsPerStep, schedule.times(SECOND_WARM_UP, 1));
      second.keySet().retainAll(FROM_SECOND_RUN);
      figures.putAll(second);
    }
    return figures;
  }
}
