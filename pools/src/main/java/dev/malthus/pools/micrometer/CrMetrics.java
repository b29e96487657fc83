package dev.malthus.pools.micrometer;

import static java.util.Objects.requireNonNull;

import dev.malthus.pools.CrBufferPool;
import dev.malthus.pools.CrLimiter;
import dev.malthus.pools.CrResourcePool;
import dev.malthus.pools.CrThreadPoolExecutor;
import dev.malthus.pools.PoolStats;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.CrCondition;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import io.micrometer.core.instrument.Tag;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;

/**
 * Publishes {@code stats()} snapshots to Micrometer, as in {@code CrMetrics.of(pool,
 * "orders").bindTo(registry)}.
 *
 * <p>Every binder has the wait meters: the gauges {@code waiting} and {@code wait.longest}, and the
 * counters {@code parks}, {@code promotions} and {@code timeouts}. Meters are read only when the
 * registry publishes, and do not keep what they measure from being collected.
 */
public final class CrMetrics {
  private CrMetrics() {}

  /**
   * Measures the waits for a lock.
   *
   * @param lock what to measure
   * @param name the value of the {@code name} tag
   * @param tags further tags
   * @return a binder for meters named {@code malthus.lock.*}
   */
  public static MeterBinder of(McscrLock lock, String name, Tag... tags) {
    return binder(lock, "lock", name, tags, meters -> meters.waits(McscrLock::stats));
  }

  /**
   * Measures the waits on a condition.
   *
   * @param condition what to measure
   * @param name the value of the {@code name} tag
   * @param tags further tags
   * @return a binder for meters named {@code malthus.condition.*}
   */
  public static MeterBinder of(CrCondition condition, String name, Tag... tags) {
    return binder(condition, "condition", name, tags, meters -> meters.waits(CrCondition::stats));
  }

  /**
   * Measures the available {@code permits} of a semaphore, and the waits for them.
   *
   * @param semaphore what to measure
   * @param name the value of the {@code name} tag
   * @param tags further tags
   * @return a binder for meters named {@code malthus.semaphore.*}
   */
  public static MeterBinder of(CrSemaphore semaphore, String name, Tag... tags) {
    return binder(
        semaphore,
        "semaphore",
        name,
        tags,
        meters -> {
          meters.gauge("permits", "Permits available", CrSemaphore::availablePermits);
          meters.waits(CrSemaphore::stats);
        });
  }

  /**
   * Measures the {@code size} and {@code capacity} of a queue, and its waits with the tag {@code
   * side} set to {@code producers} or {@code consumers}.
   *
   * @param queue what to measure
   * @param name the value of the {@code name} tag
   * @param tags further tags
   * @return a binder for meters named {@code malthus.queue.*}
   */
  public static MeterBinder of(CrBlockingQueue<?> queue, String name, Tag... tags) {
    return binder(
        queue,
        "queue",
        name,
        tags,
        meters -> {
          meters.gauge("size", "Elements in the queue", it -> it.size());
          meters.gauge("capacity", "The most elements", it -> it.stats().capacity());
          meters.side("producers").waits(it -> it.stats().producers());
          meters.side("consumers").waits(it -> it.stats().consumers());
        });
  }

  /**
   * Measures what Micrometer's {@code ExecutorServiceMetrics} leaves out: the {@code rejections} of
   * tasks, the {@code limit} on running tasks and the number {@code held} back by it, and the waits
   * with the tag {@code side} set to {@code workers} or {@code submitters}.
   *
   * @param executor what to measure
   * @param name the value of the {@code name} tag
   * @param tags further tags
   * @return a binder for meters named {@code malthus.executor.*}
   */
  public static MeterBinder of(CrThreadPoolExecutor executor, String name, Tag... tags) {
    return binder(
        executor,
        "executor",
        name,
        tags,
        meters -> {
          meters.counter("rejections", "Tasks rejected", it -> it.stats().rejected());
          meters.gauge("limit", "The most tasks that may run now", it -> it.getConcurrencyLimit());
          meters.gauge("held", "Tasks held back by the limit", it -> it.getHeldBackCount());
          meters.side("workers").waits(it -> it.stats().workers());
          meters.side("submitters").waits(it -> it.stats().submitters());
        });
  }

  /**
   * Measures a resource pool: {@code max}, {@code lent}, {@code idle}, {@code creations}, {@code
   * destructions}, {@code rejections}, {@code expirations}, {@code reset.failures}, {@code
   * creating}, and the waits of borrowers.
   *
   * @param pool what to measure
   * @param name the value of the {@code name} tag
   * @param tags further tags
   * @return a binder for meters named {@code malthus.pool.*}
   */
  public static MeterBinder of(CrResourcePool<?> pool, String name, Tag... tags) {
    return binder(
        pool,
        "pool",
        name,
        tags,
        meters -> {
          poolMeters(meters, it -> it.stats(), it -> it.expiredCount());
          meters.counter(
              "reset.failures", "Resources that could not be reset", it -> it.resetFailureCount());
          meters.gauge("creating", "Resources being created", it -> it.creatingCount());
        });
  }

  /**
   * Measures a buffer pool, with the meters of a resource pool except {@code reset.failures} and
   * {@code creating}.
   *
   * @param pool what to measure
   * @param name the value of the {@code name} tag
   * @param tags further tags
   * @return a binder for meters named {@code malthus.buffers.*}
   */
  public static MeterBinder of(CrBufferPool pool, String name, Tag... tags) {
    return binder(
        pool,
        "buffers",
        name,
        tags,
        meters -> poolMeters(meters, CrBufferPool::stats, CrBufferPool::expiredCount));
  }

  /**
   * Measures a limiter: its {@code limit}, the permits {@code in.use}, the calls {@code admitted}
   * and {@code refused}, and the timer {@code wait}. No tag comes from a call.
   *
   * @param limiter what to measure
   * @param name the value of the {@code name} tag
   * @param tags further tags
   * @return a binder for meters named {@code malthus.limiter.*}
   */
  public static MeterBinder of(CrLimiter limiter, String name, Tag... tags) {
    return binder(
        limiter,
        "limiter",
        name,
        tags,
        meters -> {
          meters.gauge("limit", "The most calls that may hold a permit now", CrLimiter::limit);
          meters.gauge("in.use", "Permits that are open", it -> it.stats().inUse());
          meters.counter("admitted", "Calls admitted", it -> it.stats().admitted());
          meters.counter("refused", "Calls refused", it -> it.stats().refused());
          meters.timer(
              "wait",
              "The waits of calls that found no permit free",
              it -> it.stats().waits(),
              it -> (double) it.stats().totalWait().toNanos());
          meters.waits(it -> it.stats().callers());
        });
  }

  private static <T> void poolMeters(
      Meters<T> meters, Function<T, PoolStats> stats, ToLongFunction<T> expired) {
    meters.gauge("max", "The most resources", it -> stats.apply(it).maxSize());
    meters.gauge("lent", "Resources lent", it -> stats.apply(it).lent());
    meters.gauge("idle", "Resources ready to lend", it -> stats.apply(it).idle());
    // Not "created", a suffix that Prometheus reserves and strips.
    meters.counter("creations", "Resources created", it -> stats.apply(it).created());
    meters.counter("destructions", "Resources destroyed", it -> stats.apply(it).destroyed());
    meters.counter("rejections", "Resources found invalid", it -> stats.apply(it).rejected());
    meters.counter("expirations", "Resources idle or alive for too long", expired);
    meters.waits(it -> stats.apply(it).borrowers());
  }

  private static <T> MeterBinder binder(
      T subject, String kind, String name, Tag[] tags, Consumer<Meters<T>> register) {
    requireNonNull(subject, kind);
    Tags all = Tags.of(tags).and("name", requireNonNull(name, "name"));
    return registry ->
        register.accept(new Meters<>(registry, subject, "malthus." + kind + ".", all));
  }
}
