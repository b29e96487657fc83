package dev.malthus.benchmarks.rows;

import static dev.malthus.benchmarks.contenders.Names.LINKED_QUEUE;
import static dev.malthus.benchmarks.contenders.Names.LOCK;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.contenders.Names.SEMAPHORE;
import static dev.malthus.benchmarks.driver.Metric.ALLOCATION;
import static dev.malthus.benchmarks.driver.Metric.RATE;
import static dev.malthus.benchmarks.driver.Metric.RETAINED;

import dev.malthus.benchmarks.driver.LoadThreads;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.jmh.JmhTrial;
import dev.malthus.benchmarks.jmh.LockBenchmark;
import dev.malthus.benchmarks.jmh.PoolBenchmark;
import dev.malthus.benchmarks.jmh.SemaphoreBenchmark;
import dev.malthus.benchmarks.services.Crowd;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.openjdk.jol.info.GraphLayout;

/** The rows for size, allocation, and cost as the waiters multiply. */
final class MemoryRows {
  /** "None", in bytes an operation: reading the counters allocates a little. */
  private static final double NOTHING = 0.1;

  /** "One small object": a header and a few fields. */
  private static final double SMALL_OBJECT = 32 + NOTHING;

  /** "Flat": a linear cost would be 200 times as much, and cold threads alone cost something. */
  private static final double FLAT = 0.5;

  private static final int MANY = 20_000;
  private static final int FEW = 100;
  private static final String FEW_WAITERS = "Malthus, 100 waiters";

  private MemoryRows() {}

  static List<Row> all() {
    JmhTrial pool = JmhTrial.of(PoolBenchmark.class, 1);
    Lock ours = new McscrLock();
    Lock theirs = new ReentrantLock();
    return List.of(
        size("idle-lock", "An idle lock", 96, McscrLock::new, LOCK, ReentrantLock::new),
        size(
            "idle-semaphore",
            "An idle semaphore",
            96,
            () -> new CrSemaphore(1),
            SEMAPHORE,
            () -> new Semaphore(1)),
        size(
            "idle-condition",
            "An idle condition",
            64,
            ours::newCondition,
            LOCK,
            theirs::newCondition),
        size(
            "idle-queue",
            "An empty queue",
            1500,
            CrBlockingQueue::new,
            LINKED_QUEUE,
            LinkedBlockingQueue::new),
        weighing("queued-element", "An element in a queue of 30,000")
            .side(OURS, schedule -> perElement(new CrBlockingQueue<>()))
            .side(LINKED_QUEUE, schedule -> perElement(new LinkedBlockingQueue<>()))
            .target(RETAINED, 1, LINKED_QUEUE),
        allocation(
            "lock", "An uncontended lock and unlock", JmhTrial.of(LockBenchmark.class, 1), NOTHING),
        allocation(
            "permit", "An uncontended permit", JmhTrial.of(SemaphoreBenchmark.class, 1), NOTHING),
        allocation("resource-lease", "An uncontended lease of a resource", pool, SMALL_OBJECT),
        allocation(
            "buffer-lease",
            "An uncontended lease of a buffer",
            pool.with("kind", PoolBenchmark.Kind.BUFFERS),
            SMALL_OBJECT),
        flat("mutex", "at a lock", 1, () -> Crowd.at(new McscrLock())),
        flat("semaphore", "for a permit", 1, () -> Crowd.at(new CrSemaphore(0))),
        flat("mixed", "for 1 or 3 permits", 3, () -> Crowd.at(new CrSemaphore(0))),
        flat("queue", "to take from a queue", 1, () -> Crowd.at(new CrBlockingQueue<>())),
        // The kernel's cost of a wake-up grows with the sleeping threads, for the JDK as for us.
        PrimitiveRows.level(
            crowd("platform", "platform threads wait for 1 or 3 permits")
                .side(
                    OURS,
                    schedule ->
                        Crowd.at(new CrSemaphore(0))
                            .measure(MANY, 3, LoadThreads::platform, schedule))
                .side(
                    SEMAPHORE,
                    schedule ->
                        Crowd.at(new Semaphore(0))
                            .measure(MANY, 3, LoadThreads::platform, schedule))));
  }

  /** JOL reads the layout of records and lambdas only with the first option. */
  private static Row weighing(String name, String description) {
    return new Row("memory/" + name, description, new Schedule(0, 0.1))
        .withHeap(64)
        .withJvmArguments(
            "-Djol.magicFieldOffset=true",
            "-Djol.skipHotspotSAAttach=true",
            "-Djol.skipDynamicAttach=true");
  }

  private static Row size(
      String name,
      String description,
      int most,
      Supplier<Object> ours,
      String peer,
      Supplier<Object> theirs) {
    return weighing(name, description)
        .side(OURS, schedule -> perInstance(ours))
        .side(peer, schedule -> perInstance(theirs))
        .target(RETAINED, most);
  }

  /** Weighs one more instance, which leaves out what all instances share. */
  private static Map<Metric, Double> perInstance(Supplier<Object> factory) {
    Object first = factory.get();
    long one = GraphLayout.parseInstance(first).totalSize();
    return Map.of(
        RETAINED, (double) (GraphLayout.parseInstance(first, factory.get()).totalSize() - one));
  }

  /** Adds one object many times, so that only the queue is weighed. */
  private static Map<Metric, Double> perElement(Queue<Object> queue) {
    // No power of two, which would flatter a store made of arrays.
    int elements = 30_000;
    queue.addAll(Collections.nCopies(elements, true));
    return Map.of(RETAINED, (double) GraphLayout.parseInstance(queue).totalSize() / elements);
  }

  /** Escape analysis is off, as it can hide in a tight loop what a real caller would allocate. */
  private static Row allocation(String name, String description, JmhTrial trial, double most) {
    return new Row("memory/" + name, description, new Schedule(1.4, 0.6))
        .side(OURS, trial)
        .withHeap(128)
        .withJvmArguments("-XX:-DoEscapeAnalysis")
        .target(ALLOCATION, most);
  }

  private static Row crowd(String name, String description) {
    return new Row("memory/waiters-" + name, "20,000 " + description, new Schedule(0.5, 0.5))
        .onHugePages();
  }

  /** Virtual threads wait without the kernel, so what is left to grow is the library's own work. */
  private static Row flat(String name, String what, int largerRequest, Supplier<Crowd> crowd) {
    return crowd(name, "virtual threads wait " + what)
        .onVirtualThreads()
        .side(
            OURS,
            schedule -> crowd.get().measure(MANY, largerRequest, LoadThreads.virtual(), schedule))
        .side(
            FEW_WAITERS,
            schedule -> crowd.get().measure(FEW, largerRequest, LoadThreads.virtual(), schedule))
        .target(RATE, FLAT, FEW_WAITERS);
  }
}
