package dev.malthus.benchmarks.rows;

import static dev.malthus.benchmarks.contenders.Names.ARRAY_QUEUE;
import static dev.malthus.benchmarks.contenders.Names.COMMONS;
import static dev.malthus.benchmarks.contenders.Names.DISRUPTOR;
import static dev.malthus.benchmarks.contenders.Names.FAIR_LOCK;
import static dev.malthus.benchmarks.contenders.Names.FAIR_SEMAPHORE;
import static dev.malthus.benchmarks.contenders.Names.LINKED_QUEUE;
import static dev.malthus.benchmarks.contenders.Names.LOCK;
import static dev.malthus.benchmarks.contenders.Names.MONITOR;
import static dev.malthus.benchmarks.contenders.Names.NO_GATE;
import static dev.malthus.benchmarks.contenders.Names.SEMAPHORE;
import static dev.malthus.benchmarks.contenders.Names.STORMPOT;
import static dev.malthus.benchmarks.driver.Metric.RATE;
import static dev.malthus.benchmarks.driver.Metric.WORST_WAIT;

import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.jmh.Caller;
import dev.malthus.benchmarks.jmh.JmhTrial;
import dev.malthus.benchmarks.jmh.LockBenchmark;
import dev.malthus.benchmarks.jmh.PoolBenchmark;
import dev.malthus.benchmarks.jmh.QueueBenchmark;
import dev.malthus.benchmarks.jmh.SemaphoreBenchmark;
import java.util.Locale;
import java.util.stream.Stream;

/** The rows of the queue, the semaphore, the pools and the mutex. */
final class PrimitiveRows {
  /** Beside a load that keeps two processors busy, the compiler needs more than a second. */
  static final Schedule SCHEDULE = new Schedule(1.4, 0.6);

  /** The rows that check that no target is met at the expense of a similar load. */
  static final String NEIGHBOUR = "neighbour/";

  private PrimitiveRows() {}

  static Stream<Row> targets() {
    return Stream.of(
        queue("queue-work-1", 1, 10_000, "1", LINKED_QUEUE).target(RATE, 1, LINKED_QUEUE),
        queue("queue-work-32", 32, 16, "1", LINKED_QUEUE).target(RATE, 1, LINKED_QUEUE),
        queue("queue-small-32", 32, 16, "0", LINKED_QUEUE, DISRUPTOR).target(RATE, 3, LINKED_QUEUE),
        row(
                "queue-small-32-timed",
                "The same queue of 16, with the clock read around each put",
                passing(32, 16, "0").with("timing", Caller.Timing.WAITS),
                LINKED_QUEUE)
            .target(RATE, 2, LINKED_QUEUE),
        queue("queue-large-1", 1, 10_000, "0", ARRAY_QUEUE, DISRUPTOR)
            .target(RATE, 1.2, ARRAY_QUEUE),
        queue("queue-large-32", 32, 10_000, "0", ARRAY_QUEUE, DISRUPTOR)
            .target(RATE, 1.2, ARRAY_QUEUE),
        row(
                "semaphore-short-32",
                "32 threads share 5 permits, held briefly",
                shortHolds(32).thenTiming(Caller.Timing.WAITS),
                SEMAPHORE,
                FAIR_SEMAPHORE,
                NO_GATE)
            .target(RATE, 0.97, SEMAPHORE)
            .target(WORST_WAIT, 0.5, SEMAPHORE),
        row(
                NEIGHBOUR + "resource-pool-short-32",
                "32 threads share a pool of 5 resources, held briefly",
                JmhTrial.of(PoolBenchmark.class, 32).with("work", "writes"),
                SEMAPHORE,
                NO_GATE)
            .target(RATE, 1, SEMAPHORE),
        bufferPool("buffer-pool-32", 32, ARRAY_QUEUE, STORMPOT, COMMONS, NO_GATE)
            .target(RATE, 1, ARRAY_QUEUE)
            .target(WORST_WAIT, 0.5, ARRAY_QUEUE)
            .target(RATE, 0.9, STORMPOT),
        randArray("mutex-randarray-32", 32, LOCK, MONITOR, FAIR_LOCK)
            .target(RATE, 1.7, LOCK)
            .target(RATE, 0.9, MONITOR),
        randArray("mutex-randarray-2", 2, LOCK).target(RATE, 1.2, LOCK));
  }

  static Stream<Row> neighbours() {
    return Stream.of(
            empty("mutex-empty-32", 32, LOCK, FAIR_LOCK, MONITOR),
            empty("mutex-empty-1", 1, LOCK),
            empty(NEIGHBOUR + "mutex-empty-2", 2, LOCK),
            randArray(NEIGHBOUR + "mutex-randarray-8", 8, LOCK),
            randArray(NEIGHBOUR + "mutex-randarray-128", 128, LOCK),
            randArray(NEIGHBOUR + "mutex-randarray-32-1cpu", 32, LOCK).onProcessors(1),
            queue(NEIGHBOUR + "queue-small-4", 4, 16, "0", LINKED_QUEUE),
            queue(NEIGHBOUR + "queue-large-4", 4, 10_000, "0", ARRAY_QUEUE),
            queue(NEIGHBOUR + "queue-small-32-1cpu", 32, 16, "0", LINKED_QUEUE).onProcessors(1),
            row(
                "semaphore-sleep-32",
                "32 threads share 5 permits, held for 2 ms",
                shortHolds(32).with("work", "sleep").with("timing", Caller.Timing.WAITS),
                SEMAPHORE),
            row(
                NEIGHBOUR + "semaphore-empty-1",
                "One thread takes and returns a permit",
                JmhTrial.of(SemaphoreBenchmark.class, 1),
                SEMAPHORE),
            row(
                NEIGHBOUR + "semaphore-short-8",
                "8 threads share 5 permits, held briefly",
                shortHolds(8),
                SEMAPHORE),
            row(
                    NEIGHBOUR + "semaphore-short-32-1cpu",
                    "32 threads share 5 permits, held briefly",
                    shortHolds(32),
                    SEMAPHORE)
                .onProcessors(1),
            bufferPool(NEIGHBOUR + "buffer-pool-8", 8, ARRAY_QUEUE))
        .map(PrimitiveRows::level);
  }

  static Row level(Row row) {
    return row.target(RATE, Row.LEVEL, row.firstPeer());
  }

  static Row row(String name, String description, JmhTrial trial, String... peers) {
    // A private array of 1 MB takes two of the collector's regions, and a row may run twice.
    return new Row(name, description, SCHEDULE)
        .sides(trial::side, peers)
        .withHeap(128 + 4 * trial.threads());
  }

  static String count(int number, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
  }

  private static JmhTrial passing(int producers, int capacity, String work) {
    return JmhTrial.of(QueueBenchmark.class, producers)
        .with("capacity", capacity)
        .with("work", work);
  }

  private static Row queue(String name, int producers, int capacity, String work, String... peers) {
    String description =
        ("A queue of " + count(capacity, "slot") + ", " + count(producers, "producer") + ", ")
            + (work.equals("0") ? "no work" : work + " us of work at each end");
    return row(name, description, passing(producers, capacity, work), peers);
  }

  private static JmhTrial shortHolds(int threads) {
    return JmhTrial.of(SemaphoreBenchmark.class, threads).with("work", "writes");
  }

  private static Row bufferPool(String name, int threads, String... peers) {
    JmhTrial trial =
        JmhTrial.of(PoolBenchmark.class, threads)
            .with("kind", PoolBenchmark.Kind.BUFFERS)
            .with("work", PoolBenchmark.EXCHANGE)
            .with("timing", Caller.Timing.WAITS);
    return row(name, threads + " threads write to 5 pooled buffers of 1 MB", trial, peers);
  }

  private static Row randArray(String name, int threads, String... peers) {
    JmhTrial trial = JmhTrial.of(LockBenchmark.class, threads).with("work", "randarray");
    return row(name, threads + " threads read a shared 1 MB array under a lock", trial, peers);
  }

  private static Row empty(String name, int threads, String... peers) {
    return row(
        name,
        "A counter under a lock, " + count(threads, "thread"),
        JmhTrial.of(LockBenchmark.class, threads),
        peers);
  }
}
