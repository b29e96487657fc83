package dev.malthus.benchmarks.driver;

import java.util.Map;

/**
 * A load that runs in slices. Its threads sleep between them, so that other JVMs can take turns.
 */
public interface Load {
  /** Short enough that the machine's speed hardly changes between one side's slice and the next. */
  double SLICE_SECONDS = 0.08;

  /** Enough rests for hot code to pass through both compilers, and to be compiled once more. */
  int WARM_UP_SLICES = 5;

  /** Runs the load for at least so long, lets every operation end, and returns the figures. */
  Map<Metric, Double> slice(long nanos) throws Exception;

  /** Checks the final state, and releases everything. */
  void finish() throws Exception;

  /** Runs the load for so long, in slices with a rest for the compiler after each. */
  default void warmUp(long nanos) throws Exception {
    for (int done = 0; done < WARM_UP_SLICES && nanos > 0; done++) {
      slice(nanos / WARM_UP_SLICES);
      JitCompiler.awaitQuiet();
    }
  }
}
