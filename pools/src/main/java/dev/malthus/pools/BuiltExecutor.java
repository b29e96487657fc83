package dev.malthus.pools;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.pools.internal.executor.ElasticPool;
import dev.malthus.pools.internal.executor.Intake;
import dev.malthus.pools.internal.executor.KindedFuture;
import dev.malthus.primitives.WaitStats;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.RunnableFuture;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The pool that {@link CrThreadPoolExecutor.Builder} makes and documents: an {@link ElasticPool}
 * with the face of a {@code ThreadPoolExecutor}.
 *
 * <p>The superclass never has a thread or a task. It checks and holds the settings, and is shut
 * down only when the real pool has terminated, which releases those who await that.
 */
final class BuiltExecutor extends CrThreadPoolExecutor {
  private final @Nullable String name;
  private final long blockNanos;
  private final ElasticPool pool;
  private final Executor intake = Intake.leadingTo(this::accept);

  /** The submitters that are running the rejection handler, and the task that each gave it. */
  private final Map<Thread, Runnable> inHandler = new ConcurrentHashMap<>();

  BuiltExecutor(
      int coreThreads,
      int maxThreads,
      Duration keepAlive,
      Duration blockWhenFull,
      ThreadFactory threadFactory,
      RejectedExecutionHandler handler,
      ElasticPool.Settings settings) {
    super(
        coreThreads,
        maxThreads,
        NANOSECONDS.convert(keepAlive),
        NANOSECONDS,
        new SynchronousQueue<>(),
        threadFactory,
        handler);
    this.name = settings.name();
    this.blockNanos = NANOSECONDS.convert(blockWhenFull);
    this.pool = new ElasticPool(this, settings, label(), super::shutdown);
  }

  @Override
  public void execute(Runnable task) {
    intake.execute(requireNonNull(task, "task"));
  }

  @Override
  protected <T extends @Nullable Object> RunnableFuture<T> newTaskFor(Callable<T> task) {
    return isAdaptive() ? new KindedFuture<>(task) : super.newTaskFor(task);
  }

  @Override
  protected <T extends @Nullable Object> RunnableFuture<T> newTaskFor(Runnable task, T result) {
    return isAdaptive() ? new KindedFuture<>(task, result) : super.newTaskFor(task, result);
  }

  private void accept(Runnable task) {
    try {
      if (pool.offer(task) || offerAgain(task)) {
        return;
      }
    } catch (RejectedExecutionException noWorker) {
      // It bypasses the handler, because one that submits again would recur without end.
      countRejection();
      throw noWorker;
    }
    Runnable outer = inHandler.put(Thread.currentThread(), task);
    try {
      onRejected(task);
    } finally {
      if (outer == null) {
        inHandler.remove(Thread.currentThread());
      } else {
        inHandler.put(Thread.currentThread(), outer);
      }
    }
  }

  private boolean offerAgain(Runnable task) {
    // Running tasks alone can fill the pool. A handler that drops the oldest queued task and
    // submits the same one again then finds none to drop, and would recur without end.
    if (inHandler.get(Thread.currentThread()) == task && getQueue().isEmpty()) {
      return pool.force(task);
    }
    if (pool.purgeHeldBack() && pool.offer(task)) {
      return true;
    }
    try {
      return blockNanos > 0 && pool.offer(task, blockNanos);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  @Override
  public BlockingQueue<Runnable> getQueue() {
    return pool.queue();
  }

  @Override
  public boolean remove(Runnable task) {
    return getQueue().remove(task);
  }

  @Override
  public void shutdown() {
    pool.shutdown();
  }

  @Override
  public List<Runnable> shutdownNow() {
    return pool.shutdownNow();
  }

  @Override
  public boolean isShutdown() {
    return pool.isShutdown();
  }

  @Override
  public boolean isTerminating() {
    return isShutdown() && !isTerminated();
  }

  @Override
  public boolean prestartCoreThread() {
    return pool.startCoreWorker();
  }

  @Override
  public int prestartAllCoreThreads() {
    int started = 0;
    while (pool.startCoreWorker()) {
      started++;
    }
    return started;
  }

  @Override
  public void setCorePoolSize(int coreThreads) {
    super.setCorePoolSize(coreThreads);
    pool.reconfigure();
  }

  @Override
  public void setMaximumPoolSize(int maxThreads) {
    super.setMaximumPoolSize(maxThreads);
    pool.reconfigure();
  }

  @Override
  public void setKeepAliveTime(long time, TimeUnit unit) {
    super.setKeepAliveTime(time, unit);
    pool.reconfigure();
  }

  @Override
  public void allowCoreThreadTimeOut(boolean allowed) {
    super.allowCoreThreadTimeOut(allowed);
    pool.reconfigure();
  }

  @Override
  public int getPoolSize() {
    return pool.threads();
  }

  @Override
  public int getLargestPoolSize() {
    return pool.mostThreadsEver();
  }

  @Override
  public int getActiveCount() {
    return pool.active();
  }

  @Override
  public long getCompletedTaskCount() {
    return pool.completed();
  }

  @Override
  public long getTaskCount() {
    return pool.completed() + pool.unfinished();
  }

  @Override
  public boolean isAdaptive() {
    return pool.isAdaptive();
  }

  @Override
  public int getConcurrencyLimit() {
    return pool.limit();
  }

  @Override
  public int getHeldBackCount() {
    return pool.heldBack();
  }

  @Override
  WaitStats workerStats() {
    return pool.workerStats();
  }

  @Override
  WaitStats submitterStats() {
    return pool.submitterStats();
  }

  @Override
  String label() {
    return name == null ? super.label() : "CrThreadPoolExecutor " + name;
  }

  @Override
  String restriction() {
    if (isAdaptive()) {
      return ", limit " + getConcurrencyLimit() + ", held back " + getHeldBackCount();
    }
    String reason = pool.whyUnrestricted();
    return reason == null ? "" : ", not adaptive: " + reason;
  }
}
