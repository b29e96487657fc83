package dev.malthus.benchmarks.jmh;

import dev.malthus.benchmarks.driver.Load;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.driver.SlicedTrial;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/**
 * One side of a JMH benchmark. It runs in slices in this JVM, or under JMH with its {@link
 * #options}.
 *
 * @param parameters the benchmark's parameters, as JMH's {@code -p} takes them
 * @param operationsPerStep how many operations one call of the benchmark counts for
 * @param mostTiming what further whole runs note about the waits; their rates are discarded
 */
public record JmhTrial(
    Class<?> benchmark,
    int threads,
    Map<String, Object> parameters,
    int operationsPerStep,
    Caller.Timing mostTiming)
    implements SlicedTrial {

  /** Returns a trial of our side with no work. */
  public static JmhTrial of(Class<?> benchmark, int threads) {
    return new JmhTrial(benchmark, threads, Map.of(), 1, Caller.Timing.NONE);
  }

  /** Returns this trial with a parameter set. */
  public JmhTrial with(String name, Object value) {
    Map<String, Object> more = new HashMap<>(parameters);
    more.put(name, value);
    return new JmhTrial(benchmark, threads, more, operationsPerStep, mostTiming);
  }

  /** Returns this trial of another side. */
  public JmhTrial side(String side) {
    return with("side", side);
  }

  /** Returns this trial with rounds of so many tasks, each of which counts as an operation. */
  public JmhTrial inRoundsOf(int tasks) {
    return new JmhTrial(benchmark, threads, with("tasks", tasks).parameters, tasks, mostTiming);
  }

  /** Returns this trial followed by runs that time every wait. */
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
  public Load start() throws Exception {
    return new BenchmarkLoad<>(this);
  }

  @Override
  public Map<Metric, Double> measureMore(Schedule schedule) throws Exception {
    Map<Metric, Double> figures = new EnumMap<>(Metric.class);
    Schedule warm = new Schedule(schedule.warmUpSeconds() / 2, schedule.measuredSeconds());
    // The waits come from a run without the log of their order, which causes long collector pauses.
    if (mostTiming != Caller.Timing.NONE) {
      timed(Caller.Timing.WAITS).measure(warm).forEach(figures::putIfAbsent);
    }
    if (mostTiming == Caller.Timing.WAITS_AND_ORDER) {
      timed(mostTiming).measure(warm).forEach(figures::putIfAbsent);
    }
    return figures;
  }

  private JmhTrial timed(Caller.Timing timing) {
    return with("timing", timing).thenTiming(Caller.Timing.NONE);
  }
}
