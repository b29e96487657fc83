package dev.malthus.benchmarks.rows;

import static dev.malthus.benchmarks.contenders.Names.APPEND;
import static dev.malthus.benchmarks.contenders.Names.CLASSIC_MCS;
import static dev.malthus.benchmarks.contenders.Names.EXACT_MCSCR;
import static dev.malthus.benchmarks.contenders.Names.FAIR_LOCK;
import static dev.malthus.benchmarks.contenders.Names.LIFO_CR;
import static dev.malthus.benchmarks.contenders.Names.LOCK;
import static dev.malthus.benchmarks.contenders.Names.MONITOR;
import static dev.malthus.benchmarks.contenders.Names.SEMAPHORE;

import dev.malthus.benchmarks.jmh.Caller;
import dev.malthus.benchmarks.jmh.JmhTrial;
import dev.malthus.benchmarks.jmh.LockBenchmark;
import dev.malthus.benchmarks.jmh.PoolBenchmark;
import dev.malthus.benchmarks.jmh.QueueBenchmark;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * One of the paper's benchmarks, over thread counts and variants.
 *
 * @param name part of the names of its rows
 * @param title its name in the paper
 * @param trial our side at a number of threads
 * @param peers the other variants
 */
public record Sweep(String name, String title, IntFunction<JmhTrial> trial, List<String> peers) {
  /** The thread counts of every sweep. */
  public static final List<Integer> THREADS = List.of(1, 2, 4, 8, 32, 128, 256);

  /** As in the paper, waits and fairness are examined at this many threads. */
  public static final int DETAILED_THREADS = 32;

  /** Longer than the default patience, so that every slice pays for rotating the waiters. */
  private static final double SLICE_SECONDS = 0.2;

  /** Returns all the sweeps. */
  public static List<Sweep> all() {
    return List.of(
        overLocks("randarray", "RandArray"),
        overLocks("ringwalker", "RingWalker"),
        overLocks("delay-loop", "Delay-loop stress"),
        overLocks("keymap", "keymap"),
        overLocks("lru-cache", "LRUCache"),
        new Sweep(
            "producer-consumer",
            "Producer-consumer",
            threads -> JmhTrial.of(QueueBenchmark.class, threads).with("onLock", true),
            List.of(LOCK, FAIR_LOCK, CLASSIC_MCS, EXACT_MCSCR)),
        new Sweep(
            "perl",
            "RandArray on a lock made from a condition",
            threads ->
                JmhTrial.of(LockBenchmark.class, threads)
                    .with("work", "perl")
                    .with("onCondition", true),
            appending(LOCK)),
        pool("pool-condition", "Buffer pool by condition", PoolBenchmark.Kind.ON_CONDITION, LOCK),
        pool(
            "pool-semaphore",
            "Buffer pool by semaphore",
            PoolBenchmark.Kind.ON_SEMAPHORE,
            SEMAPHORE));
  }

  /** Returns the row at each thread count. */
  public List<Row> rows() {
    return THREADS.stream().map(this::row).toList();
  }

  /** Returns the row at one thread count. */
  public Row row(int threads) {
    Caller.Timing timing =
        threads == DETAILED_THREADS ? Caller.Timing.WAITS_AND_ORDER : Caller.Timing.NONE;
    String description = title + ", " + PrimitiveRows.count(threads, "thread");
    JmhTrial ours = trial.apply(threads).thenTiming(timing);
    return Row.paired(
            "sweep/" + name + "-" + threads, description, ours::side, peers.toArray(String[]::new))
        .inSlicesOf(SLICE_SECONDS)
        // Each thread may have a 1 MB array, for which the collector sets aside up to 2 MB.
        .withJvmArguments("-Xmx2g");
  }

  private static Sweep overLocks(String name, String title) {
    return new Sweep(
        name,
        title,
        threads -> JmhTrial.of(LockBenchmark.class, threads).with("work", name),
        List.of(LOCK, FAIR_LOCK, CLASSIC_MCS, EXACT_MCSCR, LIFO_CR, MONITOR));
  }

  private static Sweep pool(String name, String title, PoolBenchmark.Kind kind, String jdk) {
    return new Sweep(
        name,
        title,
        threads ->
            JmhTrial.of(PoolBenchmark.class, threads)
                .with("kind", kind)
                .with("work", PoolBenchmark.EXCHANGE),
        appending(jdk));
  }

  private static List<String> appending(String jdk) {
    return Stream.concat(
            Stream.of(jdk),
            Stream.of("0", "1/1000", "1/100", "1/10", "1").map(chance -> APPEND + chance))
        .toList();
  }
}
