package dev.malthus.benchmarks.jmh;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Window;
import dev.malthus.testkit.AdmissionHistory;
import dev.malthus.testkit.AdmissionRecorder;
import java.util.Map;

/** What is recorded in one slice of a benchmark, or in one of JMH's iterations. */
record Iteration(Window window, AdmissionRecorder recorder) {
  Iteration(int threads) {
    this(new Window(threads), new AdmissionRecorder());
  }

  /** Returns the figures, once the window has closed. */
  Map<Metric, Double> figures(long operations) {
    Map<Metric, Double> figures = window.figures(operations);
    AdmissionHistory history = recorder.history();
    if (!history.attempts().isEmpty()) {
      figures.put(Metric.LWSS, history.averageWorkingSetSize());
      figures.put(Metric.MTTR, history.medianTimeToReacquire());
      figures.put(Metric.GINI, history.gini());
    }
    return figures;
  }
}
