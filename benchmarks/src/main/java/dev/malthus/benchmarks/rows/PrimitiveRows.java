package dev.malthus.benchmarks.rows;

import static dev.malthus.benchmarks.contenders.Names.ARRAY_QUEUE;
import static dev.malthus.benchmarks.contenders.Names.COMMONS;
import static dev.malthus.benchmarks.contenders.Names.DISRUPTOR;
import static dev.malthus.benchmarks.contenders.Names.FAIR_LOCK;
import static dev.malthus.benchmarks.contenders.Names.FAIR_SEMAPHORE;
import static dev.malthus.benchmarks.contenders.Names.GUAVA;
import static dev.malthus.benchmarks.contenders.Names.LINKED_QUEUE;
import static dev.malthus.benchmarks.contenders.Names.LOCK;
import static dev.malthus.benchmarks.contenders.Names.MONITOR;
import static dev.malthus.benchmarks.contenders.Names.NO_GATE;
import static dev.malthus.benchmarks.contenders.Names.SEMAPHORE;
import static dev.malthus.benchmarks.contenders.Names.STORMPOT;
import static dev.malthus.benchmarks.driver.Metric.RATE;
import static dev.malthus.benchmarks.driver.Metric.WORST_WAIT;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.jmh.Caller;
import dev.malthus.benchmarks.jmh.JmhTrial;
import dev.malthus.benchmarks.jmh.LockBenchmark;
import dev.malthus.benchmarks.jmh.PoolBenchmark;
import dev.malthus.benchmarks.jmh.QueueBenchmark;
import dev.malthus.benchmarks.jmh.SemaphoreBenchmark;
import dev.malthus.benchmarks.services.BatchWriter;
import java.util.Locale;
import java.util.stream.Stream;

/** The rows of the queue, the semaphore, the pools and the mutex. */
final class PrimitiveRows {
  /** A worst wait cannot be longer than its slice, so the rows that judge it have long ones. */
  private static final double WAIT_SLICE_SECONDS = 0.6;

  /** The rows that check that no target is met at the expense of a similar load. */
  static final String NEIGHBOUR = "neighbour/";

  private PrimitiveRows() {}

  static Stream<Row> targets() {
    String[] queues = {LINKED_QUEUE, DISRUPTOR};
    return Stream.of(
        queue("queue-work-1", 1, 3, 8000, "1", queues).target(RATE, 1.05, LINKED_QUEUE),
        queue("queue-work-32", 32, 3, 16, "1", queues).target(RATE, 1.1, LINKED_QUEUE),
        queue("queue-work-4", 4, 4, 256, "0.2", queues).target(RATE, 1.15, LINKED_QUEUE),
        row(
                "queue-busy",
                "Queue of 16, 1 producer, 1 consumer, 1 us, beside 2 busy threads",
                passing(1, 1, 16, "1").with("busyThreads", 2),
                queues)
            .target(RATE, 0.95, LINKED_QUEUE),
        queue("queue-no-work", 8, 8, 256, "0", ARRAY_QUEUE, DISRUPTOR).target(RATE, 8, ARRAY_QUEUE),
        row(
                "semaphore-work-32",
                "Semaphore, 32 threads, 5 permits, 0.2 us",
                JmhTrial.of(SemaphoreBenchmark.class, 32).with("work", "0.2"),
                SEMAPHORE,
                NO_GATE)
            .target(RATE, 0.95, SEMAPHORE),
        row(
                "resource-pool-work-32",
                "Resource pool, 32 threads, 5 resources, 0.2 us",
                JmhTrial.of(PoolBenchmark.class, 32).with("work", "0.2"),
                SEMAPHORE,
                ARRAY_QUEUE)
            .target(RATE, 0.95, SEMAPHORE)
            .target(RATE, 1.3, ARRAY_QUEUE),
        bufferPool("buffer-pool-32", 32, ARRAY_QUEUE).target(RATE, 0.95, ARRAY_QUEUE),
        randArray("mutex-randarray-32", 32, LOCK, MONITOR).target(RATE, 1.7, LOCK));
  }

  static Stream<Row> neighbours() {
    return Stream.concat(neighboursWithTargets(), levelNeighbours());
  }

  private static Stream<Row> neighboursWithTargets() {
    return Stream.of(
        new Row(
                "queue-batches",
                "Batches of up to 500 from 50,000 elements a second",
                new Schedule(1, 1))
            .sides(side -> schedule -> BatchWriter.measure(side, schedule), GUAVA)
            .target(Metric.CPU, 0.5, GUAVA)
            .target(Metric.SWITCHES, 0.2, GUAVA),
        queue("queue-small-32", 32, 3, 16, "0", LINKED_QUEUE, DISRUPTOR)
            .target(RATE, 3, LINKED_QUEUE),
        row(
                "queue-small-32-timed",
                "Queue of 16, 32 producers, 3 consumers, each put timed",
                timed(passing(32, 3, 16, "0")),
                LINKED_QUEUE)
            .target(RATE, 2, LINKED_QUEUE),
        queue("queue-large-1", 1, 3, 10_000, "0", ARRAY_QUEUE, DISRUPTOR)
            .target(RATE, 1.2, ARRAY_QUEUE),
        queue("queue-large-32", 32, 3, 10_000, "0", ARRAY_QUEUE, DISRUPTOR)
            .target(RATE, 1.2, ARRAY_QUEUE),
        row(
                "semaphore-short-32",
                "32 threads share 5 permits, held briefly",
                shortHolds(32),
                SEMAPHORE,
                FAIR_SEMAPHORE,
                NO_GATE)
            .target(RATE, 0.97, SEMAPHORE),
        row(
                "semaphore-waits-32",
                "32 threads share 5 permits, each wait timed",
                timed(shortHolds(32)),
                SEMAPHORE)
            .inSlicesOf(WAIT_SLICE_SECONDS)
            .target(WORST_WAIT, 0.5, SEMAPHORE),
        row(
                NEIGHBOUR + "resource-pool-short-32",
                "32 threads share a pool of 5 resources, held briefly",
                JmhTrial.of(PoolBenchmark.class, 32).with("work", "writes"),
                SEMAPHORE,
                NO_GATE)
            .target(RATE, 1, SEMAPHORE),
        row(
                "buffer-pool-waits-32",
                "32 threads share 5 buffers of 1 MB, each wait timed",
                timed(exchanging(32)),
                ARRAY_QUEUE,
                STORMPOT,
                COMMONS)
            .inSlicesOf(WAIT_SLICE_SECONDS)
            .target(WORST_WAIT, 0.5, ARRAY_QUEUE)
            .target(RATE, 0.9, STORMPOT),
        randArray("mutex-randarray-2", 2, LOCK).target(RATE, 1.2, LOCK));
  }

  private static Stream<Row> levelNeighbours() {
    return Stream.of(
            empty("mutex-empty-32", 32, LOCK, FAIR_LOCK, MONITOR),
            empty("mutex-empty-1", 1, LOCK),
            empty(NEIGHBOUR + "mutex-empty-2", 2, LOCK),
            row(
                NEIGHBOUR + "mutex-work-32",
                "Mutex, 32 threads, 0.2 us",
                JmhTrial.of(LockBenchmark.class, 32).with("work", "0.2"),
                LOCK),
            randArray(NEIGHBOUR + "mutex-randarray-8", 8, LOCK),
            randArray(NEIGHBOUR + "mutex-randarray-128", 128, LOCK),
            randArray(NEIGHBOUR + "mutex-randarray-32-1cpu", 32, LOCK).onProcessors(1),
            queue(NEIGHBOUR + "queue-small-4", 4, 3, 16, "0", LINKED_QUEUE),
            queue(NEIGHBOUR + "queue-large-4", 4, 3, 10_000, "0", ARRAY_QUEUE),
            queue(NEIGHBOUR + "queue-small-32-1cpu", 32, 3, 16, "0", LINKED_QUEUE).onProcessors(1),
            row(
                "semaphore-sleep-32",
                "32 threads share 5 permits, held for 2 ms",
                timed(shortHolds(32).with("work", "sleep")),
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
    // A private array of 1 MB takes two of the collector's regions.
    return Row.paired(name, description, trial::side, peers).withHeap(128 + 2 * trial.threads());
  }

  static JmhTrial timed(JmhTrial trial) {
    return trial.with("timing", Caller.Timing.WAITS);
  }

  static String amount(String work) {
    return work.equals("0") ? "no work" : work + " us";
  }

  static String count(int number, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", number, noun, number == 1 ? "" : "s");
  }

  private static JmhTrial passing(int producers, int consumers, int capacity, String work) {
    return JmhTrial.of(QueueBenchmark.class, producers)
        .with("consumers", consumers)
        .with("capacity", capacity)
        .with("work", work);
  }

  private static Row queue(
      String name, int producers, int consumers, int capacity, String work, String... peers) {
    String description =
        String.format(
            Locale.ROOT,
            "Queue of %,d, %s, %s, %s",
            capacity,
            count(producers, "producer"),
            count(consumers, "consumer"),
            amount(work));
    return row(name, description, passing(producers, consumers, capacity, work), peers);
  }

  private static JmhTrial shortHolds(int threads) {
    return JmhTrial.of(SemaphoreBenchmark.class, threads).with("work", "writes");
  }

  private static JmhTrial exchanging(int threads) {
    return JmhTrial.of(PoolBenchmark.class, threads)
        .with("kind", PoolBenchmark.Kind.BUFFERS)
        .with("work", PoolBenchmark.EXCHANGE);
  }

  private static Row bufferPool(String name, int threads, String... peers) {
    return row(
        name,
        "Buffer pool, " + threads + " threads, 5 buffers of 1 MB",
        exchanging(threads),
        peers);
  }

  private static Row randArray(String name, int threads, String... peers) {
    JmhTrial trial = JmhTrial.of(LockBenchmark.class, threads).with("work", "randarray");
    return row(name, "Mutex, " + threads + " threads read a shared 1 MB array", trial, peers);
  }

  private static Row empty(String name, int threads, String... peers) {
    return row(
        name,
        "A counter under a lock, " + count(threads, "thread"),
        JmhTrial.of(LockBenchmark.class, threads),
        peers);
  }
}
