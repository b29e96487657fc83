package dev.malthus.benchmarks.contenders;

import static dev.malthus.benchmarks.contenders.Names.COMMONS;
import static dev.malthus.benchmarks.contenders.Names.HIKARI;
import static dev.malthus.benchmarks.contenders.Names.SEMAPHORE;

import com.zaxxer.hikari.HikariDataSource;
import dev.malthus.benchmarks.driver.Check;
import dev.malthus.benchmarks.driver.Work;
import dev.malthus.pools.CrResourcePool;
import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrSemaphore;
import java.sql.SQLException;
import java.sql.SQLTransientConnectionException;
import java.time.Duration;
import java.util.NoSuchElementException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.apache.commons.pool2.impl.GenericObjectPool;
import org.jspecify.annotations.Nullable;

/**
 * Admits a limited number of callers, and refuses those that have waited too long.
 *
 * @param entrance where callers wait
 * @param stopper releases whatever the gate keeps
 */
public record Gate(Entrance entrance, AutoCloseable stopper) {
  /** The way in. */
  @FunctionalInterface
  public interface Entrance {
    /** Returns the way out, or null if the wait timed out. */
    @Nullable AutoCloseable enter() throws Exception;
  }

  /** Returns our semaphore. */
  public static Gate semaphore(int permits, Duration timeout, AdmissionPolicy policy) {
    CrSemaphore semaphore = new CrSemaphore(permits, policy);
    return new Gate(
        () ->
            semaphore.tryAcquire(timeout.toNanos(), TimeUnit.NANOSECONDS)
                ? semaphore::release
                : null,
        () -> Check.equal("permits at the end", permits, semaphore.availablePermits()));
  }

  /** Returns our resource pool. */
  public static Gate pool(int size, Duration timeout, AdmissionPolicy policy) {
    CrResourcePool<Object> pool =
        CrResourcePool.builder(Object::new).maxSize(size).policy(policy).build();
    return new Gate(
        () -> {
          try {
            return pool.acquire(timeout);
          } catch (TimeoutException timedOut) {
            return null;
          }
        },
        () -> {
          Check.equal("resources lent at the end", 0, pool.stats().lent());
          pool.close();
        });
  }

  /** Returns one of the peers. */
  public static Gate named(String side, int size, Duration timeout) {
    return switch (side) {
      case SEMAPHORE -> jdk(new Semaphore(size), timeout);
      case COMMONS -> commons(size, timeout);
      case HIKARI -> hikari(size, timeout);
      default -> throw Names.unknown(side);
    };
  }

  private static Gate jdk(Semaphore semaphore, Duration timeout) {
    return new Gate(
        () ->
            semaphore.tryAcquire(timeout.toNanos(), TimeUnit.NANOSECONDS)
                ? semaphore::release
                : null,
        () -> {});
  }

  private static Gate commons(int size, Duration timeout) {
    GenericObjectPool<Object> pool =
        LibraryLenders.commons(Stream.generate(Object::new).limit(size).toList());
    return new Gate(
        () -> {
          try {
            Object resource = pool.borrowObject(timeout);
            return () -> pool.returnObject(resource);
          } catch (NoSuchElementException timedOut) {
            return null;
          }
        },
        pool);
  }

  private static Gate hikari(int size, Duration timeout) {
    HikariDataSource pool = new HikariDataSource();
    pool.setJdbcUrl("jdbc:h2:mem:");
    pool.setMaximumPoolSize(size);
    pool.setConnectionTimeout(timeout.toMillis());
    // HikariCP adds its connections slowly, so it is filled before the load begins.
    try {
      pool.getConnection().close();
    } catch (SQLException failure) {
      throw new IllegalStateException(failure);
    }
    while (pool.getHikariPoolMXBean().getTotalConnections() < size) {
      Work.sleep(1);
    }
    return new Gate(
        () -> {
          try {
            return pool.getConnection();
          } catch (SQLTransientConnectionException timedOut) {
            return null;
          }
        },
        pool);
  }
}
