package dev.malthus.benchmarks.driver;

import java.util.Map;

/** A trial that can be paired with others, because its load can pause. */
public interface SlicedTrial extends Trial {
  /** Sets up the load, and leaves it paused. */
  Load start() throws Exception;

  /** Measures the load alone, in one slice. */
  @Override
  default Map<Metric, Double> measure(Schedule schedule) throws Exception {
    Load load = start();
    load.warmUp(schedule.warmUpNanos());
    Map<Metric, Double> figures = load.slice(schedule.measuredNanos());
    load.finish();
    return figures;
  }
}
