package example;

import dev.malthus.pools.CrBufferPool;
import dev.malthus.pools.CrExecutors;
import dev.malthus.pools.CrLimiter;
import dev.malthus.pools.CrResourcePool;
import dev.malthus.pools.CrThreadPoolExecutor;
import dev.malthus.pools.Lease;
import dev.malthus.pools.Permit;
import dev.malthus.pools.jmx.CrJmx;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.CrCondition;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;

/** Makes threads contend for every primitive and pool, and prints "ok" if nothing was lost. */
public final class Main {
  private static final int THREADS = 16;
  private static final int ROUNDS = 500;

  private final McscrLock lock = new McscrLock();
  private final CrCondition allArrived = lock.newCondition();
  private final CrLimiter limiter = CrLimiter.builder().build();
  private final CrSemaphore permits = new CrSemaphore(3);
  private final CrBlockingQueue<Integer> queue = new CrBlockingQueue<>(2);
  private final CrBufferPool buffers = CrBufferPool.direct(2, Integer.BYTES);
  private final CrResourcePool<int[]> cells =
      CrResourcePool.builder(() -> new int[1]).maxSize(2).build();

  // Guarded by the lock.
  private int arrived;
  private int total;

  private Main() {}

  public static void main(String[] arguments) throws Exception {
    runOnTheAdaptivePool();
    writeInBatches();
    new Main().runOn(CrExecutors.newFixedThreadPool(THREADS));
    new Main().runOn(CrThreadPoolExecutor.builder().maxThreads(THREADS).name("elastic").build());
    if (Runtime.version().feature() >= 21) {
      Object virtual = Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
      new Main().runOn((ExecutorService) virtual);
    }
    System.out.println("ok");
  }

  /** The tasks wait for each other, so the pool must notice that they block and let all run. */
  private static void runOnTheAdaptivePool() throws Exception {
    CrThreadPoolExecutor pool = CrExecutors.newAdaptiveThreadPool(THREADS);
    boolean hasJmx = ModuleLayer.boot().findModule("java.management").isPresent();
    try {
      CrJmx.register(pool, "consumer").close();
    } catch (UnsupportedOperationException e) {
      if (hasJmx) {
        throw e;
      }
    }
    if (hasJmx && !pool.isAdaptive()) {
      throw new AssertionError("not adaptive: " + pool);
    }
    new Main().runOn(pool);
  }

  private static void writeInBatches() throws Exception {
    CrBlockingQueue<Integer> rows = new CrBlockingQueue<>(8);
    List<Integer> written = new ArrayList<>();
    FutureTask<Integer> writer =
        new FutureTask<>(
            () -> {
              int batches = 0;
              while (rows.takeBatch(written, 50, Duration.ofMillis(5)) > 0) {
                batches++;
              }
              return batches;
            });
    new Thread(writer).start();
    for (int row = 0; row < ROUNDS; row++) {
      rows.put(row);
    }
    rows.completeAdding();
    if (writer.get(1, TimeUnit.MINUTES) < ROUNDS / 50 || written.size() != ROUNDS) {
      throw new AssertionError("wrote " + written.size() + " rows");
    }
  }

  private void runOn(ExecutorService executor) throws Exception {
    Callable<Void> task = this::work;
    try (limiter;
        buffers;
        cells) {
      for (Future<Void> result :
          executor.invokeAll(Collections.nCopies(THREADS, task), 1, TimeUnit.MINUTES)) {
        result.get();
      }
    } finally {
      executor.shutdownNow();
    }
    if (total != THREADS * ROUNDS || queue.poll() != null || cells.stats().lent() + limiter.stats().inUse() != 0) {
      throw new AssertionError("total " + total + ", " + queue.stats() + ", " + cells);
    }
  }

  private Void work() throws Exception {
    awaitTheOthers();
    for (int round = 0; round < ROUNDS; round++) {
      Permit permit = limiter.acquire("copy");
      try (permit) {
        queue.put(copyThroughThePools(1));
      }
      int taken = queue.take();
      lock.lock();
      try {
        total += taken;
      } finally {
        lock.unlock();
      }
    }
    return null;
  }

  private void awaitTheOthers() throws InterruptedException {
    lock.lock();
    try {
      arrived++;
      allArrived.signalAll();
      while (arrived < THREADS) {
        allArrived.await();
      }
    } finally {
      lock.unlock();
    }
  }

  private int copyThroughThePools(int value) throws Exception {
    permits.acquire();
    try (Lease<int[]> cell = cells.acquire(Duration.ofMinutes(1));
        Lease<ByteBuffer> buffer = buffers.acquire()) {
      cell.get()[0] = value;
      return buffer.get().putInt(cell.get()[0]).flip().getInt();
    } finally {
      permits.release();
    }
  }
}
