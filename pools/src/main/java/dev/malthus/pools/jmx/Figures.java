package dev.malthus.pools.jmx;

import static dev.malthus.pools.jmx.Figure.gauge;
import static dev.malthus.pools.jmx.Figure.size;
import static dev.malthus.pools.jmx.Figure.total;

import dev.malthus.pools.CrBufferPool;
import dev.malthus.pools.CrLimiter;
import dev.malthus.pools.CrResourcePool;
import dev.malthus.pools.CrThreadPoolExecutor;
import dev.malthus.pools.PoolStats;
import dev.malthus.pools.internal.Arguments;
import dev.malthus.primitives.WaitStats;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;
import java.util.function.ToLongFunction;

/** The attributes of each kind of MBean. */
final class Figures {
  private Figures() {}

  static List<Figure<CrThreadPoolExecutor>> ofExecutor() {
    List<Figure<CrThreadPoolExecutor>> all = new ArrayList<>();
    all.add(
        size(
            "CoreThreads",
            "Threads that stay when idle",
            it -> it.getCorePoolSize(),
            Figures::setCore));
    all.add(size("MaxThreads", "The most threads", it -> it.getMaximumPoolSize(), Figures::setMax));
    all.add(gauge("Threads", "Worker threads", it -> it.stats().threads()));
    all.add(gauge("Active", "Threads that are running a task", it -> it.stats().active()));
    all.add(gauge("Queued", "Tasks that have not started", it -> it.stats().queued()));
    all.add(total("Completed", "Tasks that have ended", it -> it.stats().completed()));
    all.add(total("Rejected", "Tasks rejected", it -> it.stats().rejected()));
    all.add(
        new Figure<>(
            "Adaptive",
            "Whether the pool adapts its limit",
            boolean.class,
            it -> it.isAdaptive(),
            null));
    all.add(gauge("Limit", "The most tasks that may run now", it -> it.getConcurrencyLimit()));
    all.add(gauge("HeldBack", "Tasks that the limit holds back", it -> it.getHeldBackCount()));
    all.addAll(ofWaits("Workers", it -> it.stats().workers()));
    all.addAll(ofWaits("Submitters", it -> it.stats().submitters()));
    return all;
  }

  // The JDK's setters make these two checks as well, but throw without a message.

  private static void setCore(CrThreadPoolExecutor executor, int core) {
    int most = executor.getMaximumPoolSize();
    if (Arguments.atLeast(0, core, "CoreThreads") > most) {
      throw new IllegalArgumentException(
          "CoreThreads (" + core + ") must not exceed MaxThreads (" + most + ")");
    }
    executor.setCorePoolSize(core);
  }

  private static void setMax(CrThreadPoolExecutor executor, int most) {
    int core = executor.getCorePoolSize();
    if (Arguments.atLeast(1, most, "MaxThreads") < core) {
      throw new IllegalArgumentException(
          "MaxThreads (" + most + ") must not be less than CoreThreads (" + core + ")");
    }
    executor.setMaximumPoolSize(most);
  }

  static List<Figure<CrLimiter>> ofLimiter() {
    List<Figure<CrLimiter>> all = new ArrayList<>();
    all.add(gauge("Limit", "The most calls that may hold a permit now", CrLimiter::limit));
    all.add(gauge("InUse", "Permits that are open", it -> it.stats().inUse()));
    all.add(total("Admitted", "Calls admitted", it -> it.stats().admitted()));
    all.add(total("Refused", "Calls refused", it -> it.stats().refused()));
    all.add(total("Waits", "Calls that found no permit free", it -> it.stats().waits()));
    all.add(total("TotalWaitMillis", "Their waits", it -> it.stats().totalWait().toMillis()));
    all.addAll(ofWaits("Callers", it -> it.stats().callers()));
    return all;
  }

  static List<Figure<CrResourcePool<?>>> ofResourcePool() {
    List<Figure<CrResourcePool<?>>> all =
        ofPool(CrResourcePool::stats, CrResourcePool::setMaxSize, CrResourcePool::expiredCount);
    all.add(total("ResetFailures", "Resources whose reset threw", it -> it.resetFailureCount()));
    all.add(gauge("Creating", "Resources being created", it -> it.creatingCount()));
    return all;
  }

  static List<Figure<CrBufferPool>> ofBufferPool() {
    return ofPool(CrBufferPool::stats, CrBufferPool::setMaxSize, CrBufferPool::expiredCount);
  }

  private static <T> List<Figure<T>> ofPool(
      Function<T, PoolStats> stats, ObjIntConsumer<T> resize, ToLongFunction<T> expired) {
    List<Figure<T>> all = new ArrayList<>();
    all.add(size("MaxSize", "The most resources", it -> stats.apply(it).maxSize(), resize));
    all.add(gauge("Lent", "Resources lent", it -> stats.apply(it).lent()));
    all.add(gauge("Idle", "Resources ready to lend", it -> stats.apply(it).idle()));
    all.add(total("Created", "Resources created", it -> stats.apply(it).created()));
    all.add(total("Destroyed", "Resources destroyed", it -> stats.apply(it).destroyed()));
    all.add(total("Rejected", "Resources found invalid", it -> stats.apply(it).rejected()));
    all.add(total("Expired", "Resources that were too old or idle too long", expired));
    all.addAll(ofWaits("Borrowers", stats.andThen(PoolStats::borrowers)));
    return all;
  }

  private static <T> List<Figure<T>> ofWaits(String who, Function<T, WaitStats> stats) {
    return List.of(
        gauge(who + "Waiting", "Threads waiting now", it -> stats.apply(it).waiting()),
        total(who + "Parks", "Times that a waiter parked", it -> stats.apply(it).parks()),
        total(who + "Promotions", "Turns given to the eldest", it -> stats.apply(it).promotions()),
        total(who + "Timeouts", "Waits that timed out", it -> stats.apply(it).timeouts()),
        total(
            who + "LongestWaitMillis",
            "The longest wait so far",
            it -> stats.apply(it).longestWait().toMillis()));
  }
}
