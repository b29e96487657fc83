package dev.malthus.benchmarks.harness;

import java.util.Map;
import java.util.Optional;

/** The shared state of one benchmark run, which any number of threads drive in closed loops. */
public interface Workload {
  /** One thread's loop body, with its private state. */
  @FunctionalInterface
  interface Actor {
    /** Runs one iteration, and tells the probe when its wait began and ended. */
    void step(Probe probe) throws Exception;
  }

  /**
   * What all actors did, warm-up included.
   *
   * @param steps completed steps
   * @param probedSteps those among them whose probe was on
   */
  record Totals(long steps, long probedSteps) {}

  /** Creates an actor, on the thread that will run it. */
  Actor newActor() throws Exception;

  /** Runs code that the warm-up alone would call too rarely to get it compiled. */
  default void preheat(double seconds) throws Exception {}

  /** Checks the results and releases threads and resources. No actor is running any more. */
  void finish(Totals totals) throws Exception;

  /** Returns the census of the threads that do the work, if those are not the actors' own. */
  default Optional<ThreadCensus> workers() {
    return Optional.empty();
  }

  /** Returns figures that the workload measures by itself. */
  default Map<Metric, Double> ownFigures() {
    return Map.of();
  }

  /** Fails the run unless a result is as expected. */
  static void expect(String what, long expected, long actual) {
    if (actual != expected) {
      throw new IllegalStateException(what + ": expected " + expected + ", found " + actual);
    }
  }
}
