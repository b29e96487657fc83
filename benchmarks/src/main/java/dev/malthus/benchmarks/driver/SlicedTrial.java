package dev.malthus.benchmarks.driver;

import java.util.Map;

/** A trial that can be paired with others, because its load can pause. */
public interface SlicedTrial extends Trial {
  /** Sets up the load, and leaves it paused. */
  Load start() throws Exception;

  /** Returns the figures that need runs of their own, once the slices are over. */
  default Map<Metric, Double> measureMore(Schedule schedule) throws Exception {
    return Map.of();
  }

  /** Measures the load alone, in one slice. */
  @Override
  default Map<Metric, Double> measure(Schedule schedule) throws Exception {
    Load load = start();
    load.warmUp(schedule.warmUpNanos());
    Map<Metric, Double> figures = load.slice(schedule.measuredNanos());
    load.finish();
    measureMore(schedule).forEach(figures::putIfAbsent);
    return figures;
  }
}
