package dev.malthus.benchmarks.jmh;

import com.sun.management.OperatingSystemMXBean;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Window;
import dev.malthus.benchmarks.driver.Work;
import dev.malthus.testkit.AdmissionHistory;
import dev.malthus.testkit.AdmissionRecorder;
import java.lang.management.ManagementFactory;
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
  /** Twice the tick of the process's CPU clock. */
  private static final int QUIET_MILLIS = 20;

  /** Ends the wait for the compiler if something else keeps the process busy. */
  private static final int MOST_QUIET_TRIES = 25;

  record Iteration(Window window, AdmissionRecorder recorder) {}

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
    letTheCompilerFinish();
    current = new Iteration(new Window(benchmark.getThreads()), new AdmissionRecorder());
  }

  /** Dozens of runnable threads leave the compiler no CPU, so it gets some between iterations. */
  private static void letTheCompilerFinish() {
    OperatingSystemMXBean system =
        (OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
    long used = -1;
    for (int tries = 0; tries < MOST_QUIET_TRIES && used != system.getProcessCpuTime(); tries++) {
      used = system.getProcessCpuTime();
      Work.sleep(QUIET_MILLIS);
    }
  }

  @Override
  public List<ScalarResult> afterIteration(
      BenchmarkParams benchmark, IterationParams iteration, IterationResult result) {
    Iteration ended = Objects.requireNonNull(current);
    Map<Metric, Double> figures = ended.window().figures(result.getMetadata().getAllOps());
    AdmissionHistory history = ended.recorder().history();
    if (!history.attempts().isEmpty()) {
      figures.put(Metric.LWSS, history.averageWorkingSetSize());
      figures.put(Metric.MTTR, history.medianTimeToReacquire());
      figures.put(Metric.GINI, history.gini());
    }
    return figures.entrySet().stream()
        .map(
            figure ->
                new ScalarResult(
                    figure.getKey().name(), figure.getValue(), "", AggregationPolicy.AVG))
        .toList();
  }
}
