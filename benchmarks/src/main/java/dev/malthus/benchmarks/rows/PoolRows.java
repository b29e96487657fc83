package dev.malthus.benchmarks.rows;

import static dev.malthus.benchmarks.harness.Metric.RATE;
import static dev.malthus.benchmarks.harness.Metric.WORST_WAIT;
import static dev.malthus.benchmarks.rows.PrimitiveRows.ARRAY_QUEUE;
import static dev.malthus.benchmarks.rows.PrimitiveRows.SEMAPHORE;
import static dev.malthus.benchmarks.rows.Row.OURS;
import static dev.malthus.benchmarks.workloads.LeaseLoop.BUFFER_BYTES;
import static dev.malthus.benchmarks.workloads.LeaseLoop.exchanging;
import static dev.malthus.benchmarks.workloads.LeaseLoop.holding;

import dev.malthus.benchmarks.contenders.HandWrittenLenders;
import dev.malthus.benchmarks.contenders.LibraryLenders;
import dev.malthus.benchmarks.contenders.MalthusLenders;
import dev.malthus.benchmarks.contenders.Permits;
import dev.malthus.benchmarks.harness.Probing;
import dev.malthus.benchmarks.workloads.Hold;
import dev.malthus.benchmarks.workloads.LeaseLoop;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;

/** The rows of the buffer pool and the resource pool. */
final class PoolRows {
  /** As in the paper's benchmark. */
  static final int SIZE = 5;

  private static final String COMMONS = "commons-pool2";
  private static final String STORMPOT = "Stormpot";

  private PoolRows() {}

  static List<Row> targets() {
    return List.of(
        bufferPool(32)
            .side(COMMONS, () -> exchanging(LibraryLenders.commonsPool(buffers())))
            .side(STORMPOT, () -> exchanging(LibraryLenders.stormpot(buffers())))
            .target(ARRAY_QUEUE, RATE, 1.2)
            .target(ARRAY_QUEUE, WORST_WAIT, 1)
            .target(COMMONS, RATE, 2)
            .target(STORMPOT, RATE, 1));
  }

  static List<Row> neighbours() {
    return List.of(
        bufferPool(8).asNeighbour(),
        resourcePool("short", "held for 100 writes, then 200 outside", 32, Hold.WRITES)
            .asNeighbour());
  }

  static List<ByteBuffer> buffers() {
    return LeaseLoop.allocate(SIZE, BUFFER_BYTES);
  }

  static Row resourcePool(String name, String what, int threads, Hold hold) {
    List<Object> resources = Stream.generate(Object::new).limit(SIZE).toList();
    String description = SIZE + " resources, " + PrimitiveRows.threads(threads) + ": " + what;
    return new Row("resource-pool-" + name + "-" + threads, description, threads, Probing.SAMPLED)
        .side(OURS, () -> holding(MalthusLenders.resources(resources), hold))
        .side(
            SEMAPHORE,
            () ->
                holding(
                    HandWrittenLenders.onSemaphore(resources, Permits.of(new Semaphore(SIZE))),
                    hold));
  }

  private static Row bufferPool(int threads) {
    String description = "the paper's benchmark, 5 buffers of 1 MB, " + threads + " threads";
    return new Row("buffer-pool-" + threads, description, threads, Probing.EVERY_STEP)
        .side(OURS, () -> exchanging(MalthusLenders.buffers(SIZE, BUFFER_BYTES)))
        .side(ARRAY_QUEUE, () -> exchanging(HandWrittenLenders.onQueue(buffers())));
  }
}
