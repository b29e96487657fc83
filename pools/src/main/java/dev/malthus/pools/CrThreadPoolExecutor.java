package dev.malthus.pools;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.pools.internal.Arguments;
import dev.malthus.pools.internal.Log;
import dev.malthus.pools.internal.executor.ElasticPool;
import dev.malthus.pools.internal.executor.IdleFirstQueue;
import dev.malthus.pools.internal.executor.Intake;
import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.WaitStats;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * A {@link ThreadPoolExecutor} over a {@link CrBlockingQueue}. Tasks leave the queue in FIFO order,
 * but go to the worker that became idle last, so a few threads stay hot and the rest stay parked.
 *
 * <p>A pool from a constructor, or from {@link CrExecutors#newFixedThreadPool(int)}, otherwise
 * differs from the JDK's only in its {@link #toString}, and in that it prefers an idle worker to a
 * new one while core threads may time out; subclass it for the hooks. A pool from the {@link
 * #builder} also grows before it queues, and can be {@linkplain Builder#adaptive adaptive}.
 */
public class CrThreadPoolExecutor extends ThreadPoolExecutor {
  private static final WaitStats NO_WAITS = new WaitStats(0, 0, 0, 0, Duration.ZERO);

  private final BlockingQueue<Runnable> tasks;
  private final @Nullable IdleFirstQueue idleFirst;
  private final Executor toIdleWorker = Intake.leadingTo(this::offerToIdleWorker);
  private final LongAdder rejected = new LongAdder();
  private volatile RejectedExecutionHandler handler;

  private final Object raisersLock = new Object();

  /** The threads for which {@link #replaceCancelledWorker} has raised a core size of zero. */
  private int raisers;

  /**
   * Makes a fixed pool with an unbounded queue.
   *
   * @param threads the number of threads
   * @throws IllegalArgumentException if {@code threads} is less than 1
   */
  public CrThreadPoolExecutor(int threads) {
    this(threads, Executors.defaultThreadFactory());
  }

  /**
   * Makes a fixed pool with an unbounded queue, whose threads come from a factory.
   *
   * @param threads the number of threads
   * @param threadFactory makes the threads
   * @throws IllegalArgumentException if {@code threads} is less than 1
   */
  public CrThreadPoolExecutor(int threads, ThreadFactory threadFactory) {
    this(
        Arguments.atLeast(1, threads, "threads"),
        threads,
        0,
        NANOSECONDS,
        new CrBlockingQueue<>(
            Integer.MAX_VALUE, AdmissionPolicy.mostlyLifo(), AdmissionPolicy.lifo()),
        threadFactory,
        new AbortPolicy());
  }

  /**
   * Makes a pool with the JDK's rule for growth: beyond the core, only when the queue is full.
   *
   * @param coreThreads the threads to keep when idle
   * @param maxThreads the most threads
   * @param keepAlive how long a thread beyond the core may be idle
   * @param unit the unit of {@code keepAlive}
   * @param queue holds tasks and orders the idle workers; use {@code CrBlockingQueue.forWorkers}
   * @throws IllegalArgumentException if {@code coreThreads} or {@code keepAlive} is negative, or
   *     {@code maxThreads} is less than 1 or than {@code coreThreads}
   */
  public CrThreadPoolExecutor(
      int coreThreads,
      int maxThreads,
      long keepAlive,
      TimeUnit unit,
      BlockingQueue<Runnable> queue) {
    this(coreThreads, maxThreads, keepAlive, unit, queue, Executors.defaultThreadFactory());
  }

  /**
   * Makes a pool with the JDK's rule for growth, whose threads come from a factory.
   *
   * @param coreThreads the threads to keep when idle
   * @param maxThreads the most threads
   * @param keepAlive how long a thread beyond the core may be idle
   * @param unit the unit of {@code keepAlive}
   * @param queue holds tasks and orders the idle workers; use {@code CrBlockingQueue.forWorkers}
   * @param threadFactory makes the threads
   * @throws IllegalArgumentException if {@code coreThreads} or {@code keepAlive} is negative, or
   *     {@code maxThreads} is less than 1 or than {@code coreThreads}
   */
  public CrThreadPoolExecutor(
      int coreThreads,
      int maxThreads,
      long keepAlive,
      TimeUnit unit,
      BlockingQueue<Runnable> queue,
      ThreadFactory threadFactory) {
    this(coreThreads, maxThreads, keepAlive, unit, queue, threadFactory, new AbortPolicy());
  }

  /**
   * Makes a pool with the JDK's rule for growth, and a rejection handler.
   *
   * @param coreThreads the threads to keep when idle
   * @param maxThreads the most threads
   * @param keepAlive how long a thread beyond the core may be idle
   * @param unit the unit of {@code keepAlive}
   * @param queue holds tasks and orders the idle workers; use {@code CrBlockingQueue.forWorkers}
   * @param handler gets the tasks that the pool rejects
   * @throws IllegalArgumentException if {@code coreThreads} or {@code keepAlive} is negative, or
   *     {@code maxThreads} is less than 1 or than {@code coreThreads}
   */
  public CrThreadPoolExecutor(
      int coreThreads,
      int maxThreads,
      long keepAlive,
      TimeUnit unit,
      BlockingQueue<Runnable> queue,
      RejectedExecutionHandler handler) {
    this(
        coreThreads, maxThreads, keepAlive, unit, queue, Executors.defaultThreadFactory(), handler);
  }

  /**
   * Makes a pool with the JDK's rule for growth, a thread factory and a rejection handler.
   *
   * @param coreThreads the threads to keep when idle
   * @param maxThreads the most threads
   * @param keepAlive how long a thread beyond the core may be idle
   * @param unit the unit of {@code keepAlive}
   * @param queue holds tasks and orders the idle workers; use {@code CrBlockingQueue.forWorkers}
   * @param threadFactory makes the threads
   * @param handler gets the tasks that the pool rejects
   * @throws IllegalArgumentException if {@code coreThreads} or {@code keepAlive} is negative, or
   *     {@code maxThreads} is less than 1 or than {@code coreThreads}
   */
  public CrThreadPoolExecutor(
      int coreThreads,
      int maxThreads,
      long keepAlive,
      TimeUnit unit,
      CrBlockingQueue<Runnable> queue,
      ThreadFactory threadFactory,
      RejectedExecutionHandler handler) {
    this(
        coreThreads,
        maxThreads,
        keepAlive,
        unit,
        (BlockingQueue<Runnable>) queue,
        threadFactory,
        handler);
  }

  /**
   * Makes a pool over any queue. Only a {@link CrBlockingQueue} keeps few workers hot, and counts
   * their waits; over another queue, the pool behaves as the JDK's.
   *
   * @param coreThreads the threads to keep when idle
   * @param maxThreads the most threads
   * @param keepAlive how long a thread beyond the core may be idle
   * @param unit the unit of {@code keepAlive}
   * @param queue holds tasks and orders the idle workers; use {@code CrBlockingQueue.forWorkers}
   * @param threadFactory makes the threads
   * @param handler gets the tasks that the pool rejects
   * @throws IllegalArgumentException if {@code coreThreads} or {@code keepAlive} is negative, or
   *     {@code maxThreads} is less than 1 or than {@code coreThreads}
   */
  public CrThreadPoolExecutor(
      int coreThreads,
      int maxThreads,
      long keepAlive,
      TimeUnit unit,
      BlockingQueue<Runnable> queue,
      ThreadFactory threadFactory,
      RejectedExecutionHandler handler) {
    this(
        coreThreads,
        maxThreads,
        Duration.ofNanos(requireNonNull(unit, "unit").toNanos(keepAlive)),
        requireNonNull(queue, "queue"),
        queue instanceof CrBlockingQueue ? new IdleFirstQueue(queue) : null,
        threadFactory,
        handler);
  }

  private CrThreadPoolExecutor(
      int coreThreads,
      int maxThreads,
      Duration keepAlive,
      BlockingQueue<Runnable> tasks,
      @Nullable IdleFirstQueue idleFirst,
      ThreadFactory threadFactory,
      RejectedExecutionHandler handler) {
    super(
        Arguments.atLeast(0, coreThreads, "coreThreads"),
        Arguments.atLeast(Math.max(1, coreThreads), maxThreads, "maxThreads"),
        NANOSECONDS.convert(Arguments.notNegative(keepAlive, "keepAlive")),
        NANOSECONDS,
        idleFirst != null ? idleFirst : tasks,
        requireNonNull(threadFactory, "threadFactory"),
        (task, pool) -> ((CrThreadPoolExecutor) pool).onRejected(task));
    this.tasks = tasks;
    this.idleFirst = idleFirst;
    this.handler = requireNonNull(handler, "handler");
  }

  /**
   * Starts to describe an elastic pool.
   *
   * @return a builder with the default settings
   */
  public static Builder builder() {
    return new Builder();
  }

  @Override
  public void execute(Runnable task) {
    boolean churns = allowsCoreThreadTimeOut() && getCorePoolSize() > 0;
    if (churns && idleFirst != null && idleFirst.hasIdleWorker()) {
      toIdleWorker.execute(task);
    } else {
      super.execute(task);
    }
  }

  private void offerToIdleWorker(Runnable task) {
    if (!requireNonNull(idleFirst).offerToIdleWorker(task, this)) {
      super.execute(task);
    }
  }

  @Override
  public BlockingQueue<Runnable> getQueue() {
    return tasks;
  }

  /** Removes the cancelled futures from the queue, in one pass. */
  @Override
  public void purge() {
    getQueue().removeIf(task -> task instanceof Future<?> future && future.isCancelled());
    if (isShutdown()) {
      super.purge(); // It finds nothing left to remove, but lets an emptied pool terminate.
    }
  }

  /**
   * Tells whether this pool holds tasks back while the processors are busy.
   *
   * @return true if it was built {@linkplain Builder#adaptive adaptive}, and can observe its
   *     threads
   */
  public boolean isAdaptive() {
    return false;
  }

  /**
   * Returns how many tasks may run at once just now. An adaptive pool moves this limit as its tasks
   * compute and block; in any other pool it is the maximum pool size.
   *
   * @return the limit, from 1 to the maximum pool size
   */
  public int getConcurrencyLimit() {
    return getMaximumPoolSize();
  }

  /**
   * Returns how many queued tasks wait only because of the {@linkplain #getConcurrencyLimit limit}.
   * Tasks that would wait for a thread in any pool of this size are not counted.
   *
   * @return an estimate of the tasks held back, which is zero unless the pool is adaptive
   */
  public int getHeldBackCount() {
    return 0;
  }

  final void onRejected(Runnable task) {
    if (super.isShutdown() && !tasks.isEmpty()) {
      replaceCancelledWorker();
    }
    countRejection();
    handler.rejectedExecution(task, this);
  }

  /**
   * A shutdown cancels the thread that a submitter is starting, though the JDK's executor has
   * counted it already. Tasks that were queued for that thread would never run.
   */
  private void replaceCancelledWorker() {
    // After a shutdown only a core thread can be asked for, so a pool without a core or a worker
    // has a core for as long as any thread is here. A worker that exits later replaces itself if
    // tasks remain. The thread factory is not called under the monitor.
    boolean raising = super.getPoolSize() == 0;
    synchronized (raisersLock) {
      raising &= raisers > 0 || super.getCorePoolSize() == 0;
      raisers += raising ? 1 : 0;
    }
    try {
      if (raising) {
        super.setCorePoolSize(1);
      }
      super.prestartCoreThread();
    } catch (Throwable failure) {
      // The caller holds a rejected task, which the handler must still get.
      Log.warnUnlessHeapIsFull("An executor could not start a thread", failure);
    }
    synchronized (raisersLock) {
      if (raising && --raisers == 0) {
        super.setCorePoolSize(0);
      }
    }
  }

  final void countRejection() {
    rejected.increment();
  }

  WaitStats workerStats() {
    return tasks instanceof CrBlockingQueue<Runnable> ours ? ours.stats().consumers() : NO_WAITS;
  }

  WaitStats submitterStats() {
    return tasks instanceof CrBlockingQueue<Runnable> ours ? ours.stats().producers() : NO_WAITS;
  }

  @Override
  public RejectedExecutionHandler getRejectedExecutionHandler() {
    return handler;
  }

  @Override
  public void setRejectedExecutionHandler(RejectedExecutionHandler handler) {
    this.handler = requireNonNull(handler, "handler");
  }

  /**
   * Takes a snapshot for monitoring.
   *
   * @return the executor's counts
   */
  public ExecutorStats stats() {
    return new ExecutorStats(
        getPoolSize(),
        getActiveCount(),
        getQueue().size(),
        getCompletedTaskCount(),
        rejected.sum(),
        workerStats(),
        submitterStats());
  }

  @Override
  public String toString() {
    ExecutorStats stats = stats();
    String state = isTerminated() ? "terminated" : isShutdown() ? "shutting down" : "running";
    return (label() + "[" + state)
        + (", threads " + stats.threads() + " of " + getMaximumPoolSize())
        + (", active " + stats.active())
        + (", queued " + stats.queued())
        + (", completed " + stats.completed())
        + (", rejected " + stats.rejected())
        + (restriction() + "]");
  }

  /** The end of {@link #toString}, for a pool that was built adaptive. */
  String restriction() {
    return "";
  }

  String label() {
    return "CrThreadPoolExecutor@" + Integer.toHexString(System.identityHashCode(this));
  }

  /**
   * The settings of an elastic pool. A builder is not thread-safe.
   *
   * <p>Until it has its core threads, the pool starts one for each task. After that a task goes to
   * an idle worker, else to a new one, and waits in the queue only when the pool is at its maximum.
   * So n tasks that wait for each other all run if the maximum is n.
   *
   * <p>No accepted task is stranded. When the thread factory throws or returns null, a task waits
   * for a worker that exists; with no worker, its submitter gets a {@link
   * RejectedExecutionException}, whatever the handler. A thread that is ending and cannot be
   * replaced stays to run the queued tasks. The factory is called by one thread at a time.
   *
   * <p>Inserting through {@code getQueue()} submits the task, but bypasses the rejection handler.
   * The blocking insertions wait only while the pool is {@linkplain #queueCapacity full}, and all
   * fail once it has shut down.
   */
  public static final class Builder {
    /** Outlasts the gaps in ordinary traffic, so that threads are not made over and over. */
    private static final Duration DEFAULT_KEEP_ALIVE = Duration.ofSeconds(60);

    private @Nullable Integer maxThreads;
    private int coreThreads;
    private Duration keepAlive = DEFAULT_KEEP_ALIVE;
    private int queueCapacity = Integer.MAX_VALUE;
    private @Nullable Duration blockWhenFull;
    private RejectedExecutionHandler rejectionHandler = new AbortPolicy();
    private @Nullable ThreadFactory threadFactory;
    private @Nullable String name;
    private AdmissionPolicy idlePolicy = AdmissionPolicy.lifo();
    private AdmissionPolicy submitterPolicy = AdmissionPolicy.mostlyLifo();
    private boolean adaptive;

    private Builder() {}

    /**
     * Makes the pool hold tasks back while the processors are busy. It keeps a few workers runnable
     * for each processor, and leaves further tasks in the queue, where those of a class that has
     * proved cheap may pass them. When workers block, it lets more run, up to the maximum, so set
     * {@link #maxThreads} for the most that may block.
     *
     * <p>A task that is held back has not started: {@code remove} finds it, and {@code shutdownNow}
     * returns it. A bounded pool stops holding back before it is full. While no task ends, ever
     * more are let in, so tasks that wait for each other still all run. On virtual threads, or
     * where threads cannot be observed, the pool restricts nothing, and its {@code toString} says
     * so.
     *
     * @return this builder
     */
    public Builder adaptive() {
      this.adaptive = true;
      return this;
    }

    /**
     * Sets how many threads stay when idle; the default is none.
     *
     * @param coreThreads the number of threads
     * @return this builder
     * @throws IllegalArgumentException if {@code coreThreads} is negative
     */
    public Builder coreThreads(int coreThreads) {
      this.coreThreads = Arguments.atLeast(0, coreThreads, "coreThreads");
      return this;
    }

    /**
     * Sets the most threads. The default is the number of core threads or, if there are none, of
     * processors.
     *
     * @param maxThreads the number of threads
     * @return this builder
     * @throws IllegalArgumentException if {@code maxThreads} is less than 1
     */
    public Builder maxThreads(int maxThreads) {
      this.maxThreads = Arguments.atLeast(1, maxThreads, "maxThreads");
      return this;
    }

    /**
     * Sets how long a thread beyond the core may be idle before it ends; the default is a minute.
     *
     * @param keepAlive the time
     * @return this builder
     * @throws IllegalArgumentException if {@code keepAlive} is negative
     */
    public Builder keepAlive(Duration keepAlive) {
      this.keepAlive = Arguments.notNegative(keepAlive, "keepAlive");
      return this;
    }

    /**
     * Bounds the queue, which by default is unbounded. The pool is full when it holds {@code
     * maxThreads + queueCapacity} unfinished tasks, so never while a worker is idle or it can grow.
     * With a capacity of zero, a task gets a thread or is rejected. The task that a rejection
     * handler was given, if it submits that again, is also accepted whenever the queue is empty.
     *
     * @param queueCapacity the most tasks that may wait while every thread is busy
     * @return this builder
     * @throws IllegalArgumentException if {@code queueCapacity} is negative
     */
    public Builder queueCapacity(int queueCapacity) {
      this.queueCapacity = Arguments.atLeast(0, queueCapacity, "queueCapacity");
      return this;
    }

    /**
     * Makes a submitter wait for room in a full pool. Its task is rejected if the time runs out, if
     * the pool shuts down, or if the submitter is interrupted, whose flag then stays set.
     *
     * @param timeout the longest wait
     * @return this builder
     * @throws IllegalArgumentException if {@code timeout} is negative
     */
    public Builder blockWhenFull(Duration timeout) {
      this.blockWhenFull = Arguments.notNegative(timeout, "blockWhenFull");
      return this;
    }

    /**
     * Sets what happens to rejected tasks; the default is {@link ThreadPoolExecutor.AbortPolicy}.
     *
     * @param rejectionHandler the handler
     * @return this builder
     */
    public Builder rejectionHandler(RejectedExecutionHandler rejectionHandler) {
      this.rejectionHandler = requireNonNull(rejectionHandler, "rejectionHandler");
      return this;
    }

    /**
     * Sets where threads come from; the default is {@link Executors#defaultThreadFactory()}.
     *
     * @param threadFactory the factory
     * @return this builder
     */
    public Builder threadFactory(ThreadFactory threadFactory) {
      this.threadFactory = requireNonNull(threadFactory, "threadFactory");
      return this;
    }

    /**
     * Names the pool, and its threads {@code name-1}, {@code name-2} and so on. Without a name,
     * threads keep the names that their factory gives them.
     *
     * @param name the name
     * @return this builder
     * @throws IllegalArgumentException if {@code name} is blank
     */
    public Builder name(String name) {
      this.name = Arguments.notBlank(name, "name");
      return this;
    }

    /**
     * Sets which idle worker gets the next task; the default is {@link AdmissionPolicy#lifo()}. A
     * policy that rotates workers keeps surplus ones from expiring.
     *
     * @param idlePolicy the policy
     * @return this builder
     */
    public Builder idlePolicy(AdmissionPolicy idlePolicy) {
      this.idlePolicy = requireNonNull(idlePolicy, "idlePolicy");
      return this;
    }

    /**
     * Sets the order of blocked submitters; the default is {@link AdmissionPolicy#mostlyLifo()}.
     *
     * @param submitterPolicy the policy
     * @return this builder
     */
    public Builder submitterPolicy(AdmissionPolicy submitterPolicy) {
      this.submitterPolicy = requireNonNull(submitterPolicy, "submitterPolicy");
      return this;
    }

    /**
     * Makes a pool, with no threads yet.
     *
     * @return the pool
     * @throws IllegalArgumentException if {@code coreThreads} exceeds {@code maxThreads}, or {@code
     *     blockWhenFull} is set without a {@code queueCapacity}
     */
    public CrThreadPoolExecutor build() {
      int most = maxThreads != null ? maxThreads : defaultMaxThreads();
      if (coreThreads > most) {
        throw new IllegalArgumentException(
            "coreThreads (" + coreThreads + ") must not exceed maxThreads (" + most + ")");
      }
      if (blockWhenFull != null && queueCapacity == Integer.MAX_VALUE) {
        throw new IllegalArgumentException(
            "blockWhenFull ("
                + blockWhenFull
                + ") needs a queueCapacity, because an unbounded queue is never full");
      }
      return new BuiltExecutor(
          coreThreads,
          most,
          keepAlive,
          blockWhenFull != null ? blockWhenFull : Duration.ZERO,
          threadFactory != null ? threadFactory : Executors.defaultThreadFactory(),
          rejectionHandler,
          new ElasticPool.Settings(name, queueCapacity, idlePolicy, submitterPolicy, adaptive));
    }

    private int defaultMaxThreads() {
      return coreThreads > 0 ? coreThreads : Runtime.getRuntime().availableProcessors();
    }
  }
}
