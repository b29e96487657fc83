package dev.malthus.benchmarks.rows;

import static dev.malthus.benchmarks.rows.PrimitiveRows.LINKED_QUEUE;
import static dev.malthus.benchmarks.rows.Row.OURS;

import dev.malthus.benchmarks.contenders.MalthusLenders;
import dev.malthus.benchmarks.harness.Metric;
import dev.malthus.benchmarks.harness.Probing;
import dev.malthus.benchmarks.harness.Workload;
import dev.malthus.benchmarks.workloads.Crowd;
import dev.malthus.benchmarks.workloads.Hold;
import dev.malthus.benchmarks.workloads.LeaseLoop;
import dev.malthus.benchmarks.workloads.QueueFootprint;
import dev.malthus.primitives.CrBlockingQueue;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.LinkedBlockingQueue;

/** The rows for allocation, footprint, and cost as the waiters multiply. */
final class MemoryRows {
  /** "None", in bytes an operation: the harness's own histograms allocate a little. */
  private static final double NOTHING = 0.1;

  /** "One small object": a header and a few fields. Two objects would take at least 32 bytes. */
  private static final double SMALL_OBJECT = 32 + NOTHING;

  /** "Flat": a linear cost would be 100 times as much, and cold threads alone cost something. */
  private static final double FLAT = 2;

  private static final int MANY = 10_000;
  private static final String FEW = "Malthus, 100 waiters";
  private static final String JDK_CROWD = "Semaphore, 10,000 waiters";

  private MemoryRows() {}

  static List<Row> all() {
    return List.of(
        allocation(
            "lock", "uncontended lock and unlock", PrimitiveRows.empty(1).workload(OURS), NOTHING),
        allocation(
            "permit",
            "uncontended acquire and release",
            PrimitiveRows.uncontendedSemaphore().workload(OURS),
            NOTHING),
        allocation(
            "resource-lease",
            "uncontended lease of a resource",
            PoolRows.resourcePool("", "", 1, Hold.EMPTY).workload(OURS),
            SMALL_OBJECT),
        allocation(
            "buffer-lease",
            "uncontended lease of a buffer",
            () -> LeaseLoop.holding(MalthusLenders.buffers(1, 1024), Hold.EMPTY),
            SMALL_OBJECT),
        new Row("memory/queued-element", "a queue of 300,000 elements", 1, Probing.SAMPLED)
            .jvmArgument("-XX:+UseSerialGC")
            .jvmArgument("-XX:MarkSweepDeadRatio=0")
            .side(OURS, () -> new QueueFootprint(new CrBlockingQueue<>()))
            .side(LINKED_QUEUE, () -> new QueueFootprint(new LinkedBlockingQueue<>()))
            .target(LINKED_QUEUE, Metric.RETAINED, 0.99),
        crowd("mutex", Crowd::onMutex),
        crowd("semaphore", Crowd::onSemaphore)
            .side(JDK_CROWD, () -> Crowd.onJdkSemaphore(MANY))
            .target(JDK_CROWD, Metric.RATE, Row.LEVEL),
        crowd("queue", Crowd::onQueue));
  }

  /** Escape analysis is off, as it can hide in a tight loop what a real caller would allocate. */
  private static Row allocation(String name, String what, Callable<Workload> ours, double most) {
    return new Row("memory/" + name, what, 1, Probing.SAMPLED)
        .jvmArgument("-XX:-DoEscapeAnalysis")
        .side(OURS, ours)
        .limit(Metric.ALLOCATION, most);
  }

  private interface CrowdFactory {
    Workload create(int size) throws InterruptedException;
  }

  private static Row crowd(String name, CrowdFactory factory) {
    return new Row(
            "memory/waiters-" + name,
            "serving one of 10,000 waiters on a " + name,
            1,
            Probing.SAMPLED)
        .side(OURS, () -> factory.create(MANY))
        .side(FEW, () -> factory.create(100))
        .target(FEW, Metric.CPU, FLAT);
  }
}
