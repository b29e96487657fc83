package dev.malthus.benchmarks.contenders;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.commons.pool2.BasePooledObjectFactory;
import org.apache.commons.pool2.PooledObject;
import org.apache.commons.pool2.impl.DefaultPooledObject;
import org.apache.commons.pool2.impl.GenericObjectPool;
import org.apache.commons.pool2.impl.GenericObjectPoolConfig;
import stormpot.Pool;
import stormpot.Pooled;
import stormpot.Timeout;

/** The pooling libraries that we compare with. */
public final class LibraryLenders {
  private LibraryLenders() {}

  /** Returns a commons-pool2 pool that keeps all its resources, with no MBean. */
  static <T> GenericObjectPool<T> commons(List<T> resources) {
    Queue<T> unused = new ConcurrentLinkedQueue<>(resources);
    GenericObjectPoolConfig<T> config = new GenericObjectPoolConfig<>();
    config.setMaxTotal(resources.size());
    config.setMaxIdle(resources.size());
    config.setJmxEnabled(false);
    return new GenericObjectPool<>(
        new BasePooledObjectFactory<T>() {
          @Override
          public T create() {
            return unused.remove();
          }

          @Override
          public PooledObject<T> wrap(T resource) {
            return new DefaultPooledObject<>(resource);
          }
        },
        config);
  }

  /** Returns a commons-pool2 pool as a lender. */
  public static <T> Lender<T> commonsPool(List<T> resources) {
    GenericObjectPool<T> pool = commons(resources);
    return new Lender<>() {
      @Override
      public void lend(Use<T> use) throws Exception {
        T resource = pool.borrowObject();
        try {
          use.accept(resource);
        } finally {
          pool.returnObject(resource);
        }
      }

      @Override
      public int lent() {
        return pool.getNumActive();
      }

      @Override
      public void close() {
        pool.close();
      }
    };
  }

  /** Returns a Stormpot pool in its direct mode: no expiry checks and no background thread. */
  public static <T> Lender<T> stormpot(List<T> resources) {
    @SuppressWarnings("unchecked") // Stormpot only copies the elements out.
    Pool<Pooled<T>> pool = Pool.of((T[]) resources.toArray());
    // Stormpot has no untimed claim, and advises reusing the timeout object.
    Timeout timeout = new Timeout(Duration.ofHours(1));
    return new Lender<>() {
      @Override
      public void lend(Use<T> use) throws Exception {
        try (Pooled<T> claim = Objects.requireNonNull(pool.claim(timeout), "claim timed out")) {
          use.accept(claim.object);
        }
      }

      /** Claims all it can, as Stormpot's own count takes some idle objects for claimed ones. */
      @Override
      public int lent() throws InterruptedException {
        List<Pooled<T>> claims = new ArrayList<>();
        for (int attempt = 0; attempt < resources.size(); attempt++) {
          Optional.ofNullable(pool.claim(new Timeout(Duration.ofSeconds(1))))
              .ifPresent(claims::add);
        }
        claims.forEach(Pooled::close);
        return resources.size() - claims.size();
      }

      @Override
      public void close() throws InterruptedException {
        if (!pool.shutdown().await(timeout)) {
          throw new IllegalStateException("Stormpot did not shut down");
        }
      }
    };
  }
}
