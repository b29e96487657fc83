package dev.malthus.benchmarks.jmh;

import dev.malthus.benchmarks.driver.DriverPool;
import dev.malthus.benchmarks.driver.Load;
import dev.malthus.benchmarks.driver.LoadThreads;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Window;
import dev.malthus.benchmarks.driver.Work;
import java.lang.reflect.Field;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletionService;
import java.util.concurrent.ExecutorCompletionService;
import java.util.concurrent.Future;
import org.openjdk.jmh.annotations.Param;

/**
 * Runs a JMH benchmark class in slices, which JMH's own runner cannot do. A slice ends when its
 * last operation has, so work that is left in a queue counts against the side that left it.
 */
final class BenchmarkLoad<S extends Subject> implements Load {
  private final JmhTrial trial;
  private final S subject;
  private final List<Caller<S>> callers = new ArrayList<>();
  private final DriverPool threads;
  private volatile boolean running;

  BenchmarkLoad(JmhTrial trial) throws Exception {
    this.trial = trial;
    subject = newState("_Shared");
    subject.create();
    for (int index = 0; index < trial.threads(); index++) {
      Caller<S> caller = newState("");
      caller.start(subject);
      callers.add(caller);
    }
    threads = new DriverPool(trial.threads());
  }

  @Override
  public Map<Metric, Double> slice(long nanos) throws Exception {
    Iteration iteration = new Iteration(callers.size() + 1);
    Window window = iteration.window();
    CompletionService<Long> loops = new ExecutorCompletionService<>(threads);
    running = true;
    subject.resume();
    for (Caller<S> caller : callers) {
      Future<Long> unused = loops.submit(() -> loop(caller, iteration));
    }
    window.enter();
    Work.sleepUntil(window.openedNanos() + nanos);
    running = false;
    long steps = LoadThreads.sum(loops, callers.size(), 0);
    subject.pause(window::close);
    return iteration.figures(steps * trial.operationsPerStep());
  }

  private long loop(Caller<S> caller, Iteration iteration) throws Exception {
    caller.enter(iteration);
    long steps = 0;
    do {
      caller.step();
      steps++;
    } while (running);
    return steps;
  }

  @Override
  public void finish() throws Exception {
    threads.stop();
    for (Caller<S> caller : callers) {
      caller.leave();
    }
  }

  /**
   * Creates a state with its parameters set. The subclass that JMH generates is padded, so that two
   * threads' states share no cache line.
   */
  @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // The suffix decides the type.
  private <T> T newState(String suffix) throws ReflectiveOperationException {
    Class<?> benchmark = trial.benchmark();
    Class<?> padded =
        Class.forName(
            benchmark.getPackageName()
                + ".jmh_generated."
                + benchmark.getSimpleName()
                + suffix
                + "_jmhType");
    Object state = padded.getConstructor().newInstance();
    for (Field field : padded.getFields()) {
      Param parameter = field.getAnnotation(Param.class);
      if (parameter != null) {
        Object value = trial.parameters().getOrDefault(field.getName(), parameter.value()[0]);
        field.set(state, parse(field.getType(), value.toString()));
      }
    }
    return (T) state;
  }

  private static Object parse(Class<?> type, String text) throws ReflectiveOperationException {
    if (type == int.class) {
      return Integer.valueOf(text);
    }
    if (type == boolean.class) {
      return Boolean.valueOf(text);
    }
    return type.isEnum() ? Objects.requireNonNull(type.getField(text).get(null)) : text;
  }
}
