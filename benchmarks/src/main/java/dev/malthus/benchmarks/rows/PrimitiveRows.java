package dev.malthus.benchmarks.rows;

import static dev.malthus.benchmarks.harness.Metric.RATE;
import static dev.malthus.benchmarks.harness.Metric.WORST_WAIT;
import static dev.malthus.benchmarks.rows.Row.OURS;

import com.conversantmedia.util.concurrent.DisruptorBlockingQueue;
import dev.malthus.benchmarks.contenders.Channel;
import dev.malthus.benchmarks.contenders.Mutex;
import dev.malthus.benchmarks.contenders.Permits;
import dev.malthus.benchmarks.harness.Probing;
import dev.malthus.benchmarks.harness.Workload;
import dev.malthus.benchmarks.workloads.Hold;
import dev.malthus.benchmarks.workloads.LockLoop;
import dev.malthus.benchmarks.workloads.LockLoop.Sections;
import dev.malthus.benchmarks.workloads.LockSections;
import dev.malthus.benchmarks.workloads.PermitLoop;
import dev.malthus.benchmarks.workloads.ProducerConsumer;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;

/** The rows of the mutex, the queue and the semaphore. */
final class PrimitiveRows {
  static final String LOCK = "ReentrantLock";
  static final String FAIR_LOCK = "fair ReentrantLock";
  static final String MONITOR = "synchronized";
  static final String SEMAPHORE = "Semaphore";
  static final String LINKED_QUEUE = "LinkedBlockingQueue";
  static final String ARRAY_QUEUE = "ArrayBlockingQueue";
  private static final String FAIR_SEMAPHORE = "fair Semaphore";
  private static final int PERMITS = 5;

  private PrimitiveRows() {}

  static List<Row> targets() {
    return List.of(
        withOtherLocks(randArray(32), LockSections::randArray).target(LOCK, RATE, 1.7),
        randArray(2).target(LOCK, RATE, 1.5),
        withOtherLocks(empty(32), LockSections::empty).target(LOCK, RATE, 1),
        empty(1).target(LOCK, RATE, 0.95),
        withDisruptor(smallQueue(32), 16).target(LINKED_QUEUE, RATE, 3),
        withDisruptor(largeQueue(1), 10_000).target(ARRAY_QUEUE, RATE, 1.2),
        withDisruptor(largeQueue(32), 10_000).target(ARRAY_QUEUE, RATE, 1.2),
        shortHold(32)
            .side(
                FAIR_SEMAPHORE,
                () -> new PermitLoop(Permits.of(new Semaphore(PERMITS, true)), Hold.WRITES))
            .target(SEMAPHORE, RATE, 1)
            .target(SEMAPHORE, WORST_WAIT, 0.5)
            .target(FAIR_SEMAPHORE, RATE, 4),
        semaphore("sleep", "held for 2 ms", 32, Hold.SLEEP, Probing.EVERY_STEP)
            .target(SEMAPHORE, RATE, 0.95)
            .target(SEMAPHORE, WORST_WAIT, 1));
  }

  static List<Row> neighbours() {
    return List.of(
        randArray(8).asNeighbour(),
        randArray(128).asNeighbour(),
        empty(2).asNeighbour(),
        randArray(32).onOneProcessor(),
        smallQueue(4).asNeighbour(),
        largeQueue(4).asNeighbour(),
        smallQueue(32).onOneProcessor(),
        uncontendedSemaphore().asNeighbour(),
        shortHold(8).asNeighbour(),
        shortHold(32).onOneProcessor());
  }

  static Row empty(int threads) {
    return mutex("empty", "empty critical section", threads, LockSections::empty);
  }

  static Row uncontendedSemaphore() {
    return semaphore("empty", "acquire and release", 1, Hold.EMPTY, Probing.SAMPLED);
  }

  private static Row randArray(int threads) {
    return mutex("randarray", "RandArray", threads, LockSections::randArray);
  }

  private static Row mutex(
      String name, String what, int threads, Supplier<Supplier<Sections>> sections) {
    return new Row(
            "mutex-" + name + "-" + threads,
            what + ", " + threads(threads),
            threads,
            Probing.SAMPLED)
        .side(OURS, () -> new LockLoop(Mutex.of(new McscrLock()), sections.get()))
        .side(LOCK, () -> new LockLoop(Mutex.of(new ReentrantLock()), sections.get()));
  }

  private static Row withOtherLocks(Row row, Supplier<Supplier<Sections>> sections) {
    return row.side(
            FAIR_LOCK, () -> new LockLoop(Mutex.of(new ReentrantLock(true)), sections.get()))
        .side(MONITOR, () -> new LockLoop(Mutex.monitor(), sections.get()));
  }

  private static Row smallQueue(int producers) {
    return queue("small", producers, 16)
        .side(LINKED_QUEUE, () -> passing(new LinkedBlockingQueue<>(16)));
  }

  private static Row largeQueue(int producers) {
    return queue("large", producers, 10_000)
        .side(ARRAY_QUEUE, () -> passing(new ArrayBlockingQueue<>(10_000)));
  }

  private static Row queue(String name, int producers, int capacity) {
    String description =
        "capacity " + capacity + ", 3 consumers, " + threads(producers) + " producing";
    return new Row("queue-" + name + "-" + producers, description, producers, Probing.SAMPLED)
        .side(OURS, () -> passing(new CrBlockingQueue<>(capacity)));
  }

  /** Conversant's queue keeps its default spin policy, and rounds the capacity up. */
  private static Row withDisruptor(Row row, int capacity) {
    return row.side(
        "DisruptorBlockingQueue", () -> passing(new DisruptorBlockingQueue<>(capacity)));
  }

  private static Workload passing(BlockingQueue<Integer> queue) {
    return new ProducerConsumer(Channel.of(queue));
  }

  private static Row shortHold(int threads) {
    return semaphore(
        "short", "held for 100 writes, then 200 outside", threads, Hold.WRITES, Probing.SECOND_RUN);
  }

  private static Row semaphore(String name, String what, int threads, Hold hold, Probing probing) {
    String description = PERMITS + " permits, " + threads(threads) + ": " + what;
    return new Row("semaphore-" + name + "-" + threads, description, threads, probing)
        .side(OURS, () -> new PermitLoop(Permits.of(new CrSemaphore(PERMITS)), hold))
        .side(SEMAPHORE, () -> new PermitLoop(Permits.of(new Semaphore(PERMITS)), hold));
  }

  static String threads(int count) {
    return count + (count == 1 ? " thread" : " threads");
  }
}
