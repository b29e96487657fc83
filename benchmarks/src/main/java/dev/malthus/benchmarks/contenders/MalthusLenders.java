package dev.malthus.benchmarks.contenders;

import dev.malthus.pools.CrBufferPool;
import dev.malthus.pools.CrResourcePool;
import dev.malthus.pools.Lease;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.IntSupplier;

/** Our pools, with default settings. */
public final class MalthusLenders {
  private MalthusLenders() {}

  /** Returns a pool of heap buffers. */
  public static Lender<ByteBuffer> buffers(int count, int bytes) {
    CrBufferPool pool = CrBufferPool.heap(count, bytes);
    return leasing(pool::acquire, () -> pool.stats().lent(), pool::close);
  }

  /** Returns a resource pool whose factory hands out the given resources. */
  public static <T> Lender<T> resources(List<T> resources) {
    Queue<T> unused = new ConcurrentLinkedQueue<>(resources);
    CrResourcePool<T> pool =
        CrResourcePool.<T>builder(unused::remove).maxSize(resources.size()).build();
    return leasing(pool::acquire, () -> pool.stats().lent(), pool::close);
  }

  private static <T> Lender<T> leasing(
      Callable<Lease<T>> acquire, IntSupplier lent, Runnable close) {
    return new Lender<>() {
      @Override
      public void lend(Use<T> use) throws Exception {
        try (Lease<T> lease = acquire.call()) {
          use.accept(lease.get());
        }
      }

      @Override
      public int lent() {
        return lent.getAsInt();
      }

      @Override
      public void close() {
        close.run();
      }
    };
  }
}
