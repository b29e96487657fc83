package dev.malthus.benchmarks.rows;

import static dev.malthus.benchmarks.contenders.Names.LOCK;
import static dev.malthus.benchmarks.contenders.Names.SEMAPHORE;
import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.contenders.Names;
import dev.malthus.benchmarks.jmh.ExecutorBenchmark;
import dev.malthus.benchmarks.jmh.JmhTrial;
import dev.malthus.benchmarks.jmh.LockBenchmark;
import dev.malthus.benchmarks.jmh.PoolBenchmark;
import dev.malthus.benchmarks.jmh.QueueBenchmark;
import dev.malthus.benchmarks.jmh.SemaphoreBenchmark;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/**
 * One cell of the grid, on which Malthus meets the JDK's default class.
 *
 * @param work the microseconds of arithmetic on each side of an operation
 */
public record Cell(Primitive primitive, String work, int processors, int threads) {
  public static final List<String> WORK = List.of("0", "0.1", "1", "10");
  public static final List<Integer> PROCESSORS = List.of(2, 1);
  public static final List<Integer> THREADS = List.of(1, 2, 8, 32, 256);

  // The default grid has every primitive at these values, and a few cells on one processor.
  public static final List<String> DEFAULT_WORK = List.of("0.1", "1", "10");
  public static final List<Integer> DEFAULT_PROCESSORS = List.of(2);
  public static final List<Integer> DEFAULT_THREADS = List.of(2, 32);

  /** No cell may have a lower ratio. */
  public static final double FLOOR = 0.9;

  private static final int CAPACITY = 256;

  private static final int TASKS_IN_A_ROUND = 1000;

  /** What is measured. */
  public enum Primitive {
    LOCK,
    CONDITION,
    SEMAPHORE,
    QUEUE,
    RESOURCE_POOL,
    BUFFER_POOL,
    EXECUTOR,
    BUILT_EXECUTOR,
    ADAPTIVE_EXECUTOR;

    @Override
    public String toString() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  /** Returns every cell that can be asked for. */
  public static List<Cell> all() {
    List<Cell> cells = new ArrayList<>();
    for (int processors : PROCESSORS) {
      for (String work : WORK) {
        for (Primitive primitive : Primitive.values()) {
          THREADS.forEach(threads -> cells.add(new Cell(primitive, work, processors, threads)));
        }
      }
    }
    return cells;
  }

  /** Returns whether this cell is in the default grid. */
  public boolean isDefault() {
    if (DEFAULT_PROCESSORS.contains(processors)) {
      return DEFAULT_WORK.contains(work) && DEFAULT_THREADS.contains(threads);
    }
    return work.equals("1")
        && threads == 32
        && Set.of(Primitive.LOCK, Primitive.SEMAPHORE, Primitive.QUEUE, Primitive.EXECUTOR)
            .contains(primitive);
  }

  /** Returns the rate of the work alone, if it kept busy every processor that it could use. */
  public double rateWithNoGate() {
    int busy =
        switch (primitive) {
          // Half of the work is under the lock, which caps the rate at that of two processors.
          case LOCK -> Math.min(threads, 2);
          case SEMAPHORE, RESOURCE_POOL, BUFFER_POOL -> threads;
          case CONDITION, QUEUE, EXECUTOR, BUILT_EXECUTOR, ADAPTIVE_EXECUTOR -> 2 * threads;
        };
    return Math.min(busy, processors) * 1e6 / (2 * Double.parseDouble(work));
  }

  /** Returns this cell as a row. */
  public Row row() {
    JmhTrial pool = JmhTrial.of(PoolBenchmark.class, threads);
    JmhTrial queue =
        JmhTrial.of(QueueBenchmark.class, threads)
            .with("consumers", threads)
            .with("capacity", CAPACITY);
    return switch (primitive) {
      case LOCK -> row(JmhTrial.of(LockBenchmark.class, threads), Names.LOCK);
      case CONDITION -> row(queue.with("onLock", true), Names.LOCK);
      case SEMAPHORE -> row(JmhTrial.of(SemaphoreBenchmark.class, threads), Names.SEMAPHORE);
      case QUEUE -> row(queue, Names.LINKED_QUEUE, Names.ARRAY_QUEUE);
      case RESOURCE_POOL -> row(pool, Names.SEMAPHORE);
      case BUFFER_POOL -> row(pool.with("kind", PoolBenchmark.Kind.BUFFERS), Names.ARRAY_QUEUE);
      case EXECUTOR -> executor(ExecutorBenchmark.Kind.FIXED);
      case BUILT_EXECUTOR -> executor(ExecutorBenchmark.Kind.BUILT);
      case ADAPTIVE_EXECUTOR -> executor(ExecutorBenchmark.Kind.ADAPTIVE);
    };
  }

  private Row executor(ExecutorBenchmark.Kind kind) {
    JmhTrial trial = JmhTrial.of(ExecutorBenchmark.class, 1).inRoundsOf(TASKS_IN_A_ROUND);
    return row(trial.with("kind", kind).with("workers", threads), Names.FIXED_POOL);
  }

  private Row row(JmhTrial trial, String... peers) {
    String name =
        String.join("-", "grid/" + primitive, work + "us", processors + "cpu", "" + threads);
    String load =
        String.join(
            ", ",
            primitive.toString(),
            work + " us",
            PrimitiveRows.count(threads, "thread"),
            PrimitiveRows.count(processors, "CPU"));
    return Row.paired(name, load, trial.with("work", work)::side, peers)
        .withHeap(128)
        .onHugePages()
        .onProcessors(processors)
        .target(RATE, FLOOR, peers);
  }
}
