package dev.malthus.benchmarks.jmh;

import dev.malthus.benchmarks.driver.JitCompiler;
import dev.malthus.benchmarks.driver.Metric;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.infra.BenchmarkParams;
import org.openjdk.jmh.infra.IterationParams;
import org.openjdk.jmh.profile.InternalProfiler;
import org.openjdk.jmh.results.AggregationPolicy;
import org.openjdk.jmh.results.IterationResult;
import org.openjdk.jmh.results.ScalarResult;

/**
 * A JMH profiler that divides all the operations of an iteration by the time that they took
 * together, and adds the processor time, the allocation and the waits.
 *
 * <p>JMH's own score adds up a rate for each thread, over that thread's own time. A thread that is
 * parked or preempted at the start begins its time late, so in a short iteration with more threads
 * than processors the score can be several times the true rate, and most so for an unfair lock.
 */
public final class WallClock implements InternalProfiler {

  /** JMH gives a benchmark no way to reach its profilers. */
  private static volatile @Nullable Iteration current;

  static @Nullable Iteration current() {
    return current;
  }

  @Override
  public String getDescription() {
    return "Rate by the wall clock, with CPU time, allocation and waits";
  }

  @Override
  public void beforeIteration(BenchmarkParams benchmark, IterationParams iteration) {
    JitCompiler.awaitQuiet();
    current = new Iteration(benchmark.getThreads());
  }

  @Override
  public List<ScalarResult> afterIteration(
      BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
    Map<Metric, Double> figures =
        Objects.requireNonNull(current).figures(result.getMetadata().getAllOps());

    return figures.entrySet().stream()
        .map(
            figure ->
                new ScalarResult(
                    figure.getKey().name(), figure.getValue(), "", AggregationPolicy.AVG))
        .toList();
  }
}
