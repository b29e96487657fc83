package dev.malthus.benchmarks.jmh;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.driver.Trial;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/**
 * One side of a JMH benchmark. The referee has already started a JVM for it, so JMH forks no other.
 *
 * @param parameters the benchmark's parameters, as JMH's {@code -p} takes them
 * @param operationsPerStep how many operations one call of the benchmark counts for
 * @param secondRun unless NONE, a second run, whose rate is discarded, supplies the waits
 */
public record JmhTrial(
    Class<?> benchmark,
    int threads,
    Map<String, Object> parameters,
    int operationsPerStep,
    Caller.Timing secondRun)
    implements Trial {
  /**
   * What JMH would give a fork of its own: the measuring loop is compiled apart from its caller.
   */
  public static final List<String> JVM_OPTIONS =
      List.of("-XX:CompileCommand=quiet", "-XX:CompileCommand=dontinline,*::*_jmhStub");

  /** The compiler catches up between iterations, so several short ones beat one long one. */
  private static final int WARM_UP_ITERATIONS = 2;

  /** Returns a trial of our side with no work. */
  public static JmhTrial of(Class<?> benchmark, int threads) {
    return new JmhTrial(benchmark, threads, Map.of(), 1, Caller.Timing.NONE);
  }

  /** Returns this trial with a parameter set. */
  public JmhTrial with(String name, Object value) {
    Map<String, Object> more = new HashMap<>(parameters);
    more.put(name, value);
    return new JmhTrial(benchmark, threads, more, operationsPerStep, secondRun);
  }

  /** Returns this trial of another side. */
  public JmhTrial side(String side) {
    return with("side", side);
  }

  /** Returns this trial with rounds of so many tasks, each of which counts as an operation. */
  public JmhTrial inRoundsOf(int tasks) {
    return new JmhTrial(benchmark, threads, with("tasks", tasks).parameters, tasks, secondRun);
  }

  /** Returns this trial followed by a run that times every wait. */
  public JmhTrial thenTiming(Caller.Timing timing) {
    return new JmhTrial(benchmark, threads, parameters, operationsPerStep, timing);
  }

  /** Returns the options that select this trial. */
  public ChainedOptionsBuilder options() {
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include(benchmark.getName())
            .threads(threads)
            .operationsPerInvocation(operationsPerStep)
            .addProfiler(WallClock.class)
            // The threads start together in the window, and every operation of theirs is counted.
            .syncIterations(false)
            .shouldFailOnError(true);
    parameters.forEach((name, value) -> options.param(name, value.toString()));
    return options;
  }

  @Override
  public Map<Metric, Double> measure(Schedule schedule) throws RunnerException {
    Map<Metric, Double> figures = run(schedule);
    if (secondRun != Caller.Timing.NONE) {
      Schedule warm = new Schedule(schedule.warmUpSeconds() / 2, schedule.measuredSeconds());
      with("timing", secondRun).run(warm).forEach(figures::putIfAbsent);
    }
    return figures;
  }

  private Map<Metric, Double> run(Schedule schedule) throws RunnerException {
    // JMH's lock is for the whole machine, and would fail a test that ran beside a benchmark.
    System.setProperty("jmh.ignoreLock", "true");
    RunResult run =
        new Runner(
                options()
                    .forks(0)
                    .verbosity(VerboseMode.SILENT)
                    .warmupIterations(WARM_UP_ITERATIONS)
                    .warmupTime(
                        TimeValue.nanoseconds(
                            Math.max(1, schedule.warmUpNanos() / WARM_UP_ITERATIONS)))
                    .measurementIterations(1)
                    .measurementTime(TimeValue.nanoseconds(schedule.measuredNanos()))
                    .build())
            .runSingle();
    Map<Metric, Double> figures = new EnumMap<>(Metric.class);
    run.getSecondaryResults()
        .forEach((name, result) -> figures.put(Metric.valueOf(name), result.getScore()));
    return figures;
  }
}
