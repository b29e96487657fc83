package dev.malthus.benchmarks.workloads;

import dev.malthus.benchmarks.harness.Metric;
import dev.malthus.benchmarks.harness.Workload;
import java.lang.management.ManagementFactory;
import java.util.Map;
import java.util.Queue;

/** Weighs a long queue, whose length each actor then keeps by adding and removing one element. */
public final class QueueFootprint implements Workload {
  /** Enough to dwarf the noise in the heap's size, and no power of two, which would flatter. */
  private static final int ELEMENTS = 300_000;

  private final Queue<Object> queue;
  private final double bytesPerElement;

  /** Fills an empty, unbounded queue with one object many times, so only the queue is weighed. */
  public QueueFootprint(Queue<Object> queue) {
    this.queue = queue;
    long before = liveBytes();
    for (int added = 0; added < ELEMENTS; added++) {
      queue.add(true);
    }
    bytesPerElement = (double) (liveBytes() - before) / ELEMENTS;
  }

  private static long liveBytes() {
    // Read as of the collection's end: the current usage includes whole allocation buffers.
    System.gc();
    return ManagementFactory.getMemoryPoolMXBeans().stream()
        .map(pool -> pool.getCollectionUsage())
        .mapToLong(usage -> usage == null ? 0 : usage.getUsed())
        .sum();
  }

  @Override
  public Actor newActor() {
    return probe -> {
      probe.arrive();
      queue.add(queue.remove());
      probe.admit();
    };
  }

  @Override
  public Map<Metric, Double> ownFigures() {
    return Map.of(Metric.RETAINED, bytesPerElement);
  }

  @Override
  public void finish(Totals totals) {
    Workload.expect("elements at the end", ELEMENTS, queue.size());
  }
}
