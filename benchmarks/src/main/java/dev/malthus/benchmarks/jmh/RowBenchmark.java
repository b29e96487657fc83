package dev.malthus.benchmarks.jmh;

import dev.malthus.benchmarks.harness.Probe;
import dev.malthus.benchmarks.harness.Workload;
import dev.malthus.benchmarks.rows.Catalogue;
import dev.malthus.benchmarks.rows.Row;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.TearDown;
import org.openjdk.jmh.annotations.Warmup;

/**
 * One side of one row. The {@code Jmh} command supplies the row's thread count, its JVM options and
 * the operations in a step.
 */
@Fork(3)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 5, time = 1)
@OutputTimeUnit(TimeUnit.SECONDS)
@SuppressWarnings("NullAway.Init") // JMH calls the set-up methods.
public class RowBenchmark {
  /** The workload that all threads share. */
  @State(Scope.Benchmark)
  public static class Shared {
    @Param("mutex-empty-1")
    public String row;

    @Param(Row.OURS)
    public String side;

    private final Queue<PerThread> threads = new ConcurrentLinkedQueue<>();
    private Workload workload;

    /** Creates the workload. */
    @Setup
    public void start() throws Exception {
      workload = Catalogue.named(row).workload(side).call();
    }

    /** Checks the results. */
    @TearDown
    public void finish() throws Exception {
      workload.finish(new Workload.Totals(threads.stream().mapToLong(own -> own.steps).sum(), 0));
    }
  }

  /** One thread's actor. */
  @State(Scope.Thread)
  public static class PerThread {
    private Workload.Actor actor;
    private long steps;

    /** Creates the actor. */
    @Setup
    public void start(Shared shared) throws Exception {
      actor = shared.workload.newActor();
      shared.threads.add(this);
    }
  }

  /** Runs one step. */
  @Benchmark
  public void step(PerThread own) throws Exception {
    own.actor.step(Probe.OFF);
    own.steps++;
  }
}
