package example;

import dev.malthus.pools.CrBufferPool;
import dev.malthus.pools.CrExecutors;
import dev.malthus.pools.CrResourcePool;
import dev.malthus.pools.CrThreadPoolExecutor;
import dev.malthus.pools.Lease;
import dev.malthus.pools.jmx.CrJmx;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.CrCondition;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Collections;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/** Makes threads contend for every primitive and pool, and prints "ok" if nothing was lost. */
public final class Main {
  private static final int THREADS = 16;
  private static final int ROUNDS = 500;

  private final McscrLock lock = new McscrLock();
  private final CrCondition allArrived = lock.newCondition();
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

  private void runOn(ExecutorService executor) throws Exception {
    Callable<Void> task = this::work;
    try (buffers;
        cells) {
      for (Future<Void> result :
          executor.invokeAll(Collections.nCopies(THREADS, task), 1, TimeUnit.MINUTES)) {
        result.get();
      }
    } finally {
      executor.shutdownNow();
    }
    if (total != THREADS * ROUNDS || queue.poll() != null || cells.stats().lent() != 0) {
      throw new AssertionError("total " + total + ", " + queue.stats() + ", " + cells);
    }
  }

  private Void work() throws Exception {
    awaitTheOthers();
    for (int round = 0; round < ROUNDS; round++) {
      queue.put(copyThroughThePools(1));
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
