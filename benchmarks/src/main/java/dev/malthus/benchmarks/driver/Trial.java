package dev.malthus.benchmarks.driver;

import java.util.Map;

/** One run of one side of a row, in this JVM. */
@FunctionalInterface
public interface Trial {
  /** Returns the figures of a run, or throws if its results are wrong. */
  Map<Metric, Double> measure(Schedule schedule) throws Exception;
}
