package dev.malthus.pools;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.pools.internal.Log;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.McscrLock;
import dev.malthus.primitives.WaitStats;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The pool that {@link CrThreadPoolExecutor.Builder} makes and documents. */
final class ElasticExecutor extends CrThreadPoolExecutor {
  /*
   * The superclass runs, interrupts and expires the workers. This class decides when one starts,
   * by one rule: there is a thread for each unfinished task, up to the maximum.
   *
   * Two events can break the rule, and the thread behind each repairs it. A submitter queues its
   * task and then counts the threads. An ending thread uncounts itself and then counts the tasks.
   * So at least one of the two sees the other, and it does not matter that a submitter may count
   * on a worker that is about to expire.
   *
   * Submitters first consult `running`, which takes no lock and leaves out threads that are still
   * starting. Only if that seems too few do they take the growth lock. Every thread is made under
   * that lock, so the count cannot rise behind its holder's back, and nobody relies on a thread
   * that another is still trying to make. For the same reason the superclass is refused the
   * replacements that it asks for when a worker ends; the ending thread makes them a moment later.
   *
   * No thread can be started after shutdown, or while the factory fails. An ending thread that
   * would leave the pool short then stays, and runs queued tasks as one of the StandIns.
   */

  private static final StackWalker CALLERS =
      StackWalker.getInstance(StackWalker.Option.RETAIN_CLASS_REFERENCE);

  /** The first task of a worker that is started for the queue; it counts as no task. */
  @SuppressWarnings("UnnecessaryLambda") // It is recognized by its identity.
  private static final Runnable NO_TASK = () -> {};

  private final TaskQueue queue;
  private final Workload workload;
  private final long blockNanos;
  private final @Nullable String name;
  private final String startWarning;
  private final StandIns standIns = new StandIns();
  private final LongAdder completed = new LongAdder();

  /** The submitters that are running the rejection handler. */
  private final Set<Thread> inHandler = ConcurrentHashMap.newKeySet();

  /**
   * The workers that have begun to run, and have yet to check the rule on their way out. It falls
   * only under the growth lock: an ending worker briefly books its replacement in the superclass,
   * and a submitter who is refused a thread for that reason must still find the worker counted.
   */
  private final AtomicInteger running = new AtomicInteger();

  private volatile ThreadFactory threadFactory;

  /** Guards the fields below, and the making of threads. */
  private final McscrLock growthLock = new McscrLock();

  private long threadsMade;
  private boolean startRefused;
  private @Nullable Throwable startFailure;

  ElasticExecutor(
      int coreThreads,
      int maxThreads,
      Duration keepAlive,
      CrBlockingQueue<Runnable> tasks,
      Workload workload,
      Duration blockWhenFull,
      ThreadFactory threadFactory,
      RejectedExecutionHandler handler,
      @Nullable String name) {
    super(
        coreThreads,
        maxThreads,
        keepAlive,
        tasks,
        new TaskQueue.ForWorkers(tasks, workload),
        threadFactory,
        handler);
    this.queue = new TaskQueue(tasks, workload, this::place);
    this.workload = workload;
    this.blockNanos = NANOSECONDS.convert(blockWhenFull);
    this.threadFactory = threadFactory;
    this.name = name;
    this.startWarning = label() + " could not start a thread"; // By then memory may be short.
    super.setThreadFactory(this::newThread);
  }

  // Submitting

  @Override
  public void execute(Runnable task) {
    requireNonNull(task, "task");
    if (isShutdown() || !admit() || !place(task)) {
      runHandler(task);
    }
  }

  private boolean admit() {
    // The untimed attempt lets an interrupted thread submit when it need not wait.
    if (workload.tryAdmit()) {
      return true;
    }
    // Tasks on their way to the queue, or running ones after a shrink, can fill the pool. A handler
    // that drops the oldest task and submits again finds none to drop, and would recur without end.
    if (queue.isEmpty() && inHandler.contains(Thread.currentThread())) {
      workload.admitOnCredit();
      return true;
    }
    try {
      return blockNanos > 0 && workload.tryAdmit(blockNanos);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private void runHandler(Runnable task) {
    boolean outermost = inHandler.add(Thread.currentThread());
    try {
      super.onRejected(task);
    } finally {
      if (outermost) {
        inHandler.remove(Thread.currentThread());
      }
    }
  }

  /** Sees to it that an admitted task will run. Returns false if a shutdown came first. */
  private boolean place(Runnable task) {
    try {
      if (wantsThread(running.get()) && whileGrowing(() -> startWith(task))) {
        return true;
      }
      queue.tasks.add(task);
    } catch (Error outOfMemory) {
      workload.retire();
      throw outOfMemory;
    }
    if (isShutdown()) {
      return !withdraw(task);
    }
    return shortfall(running.get()) <= 0 || ensureThreadFor(task);
  }

  /** Hands the task straight to a new worker, unless it would pass queued tasks that way. */
  private boolean startWith(Runnable task) {
    return wantsThread(threadCount()) && queue.isEmpty() && startWorker(task);
  }

  private boolean ensureThreadFor(Runnable queued) {
    Throwable cause;
    growthLock.lock();
    try {
      if (makeUpShortfall() || canWaitForAnotherThread() || !withdraw(queued)) {
        return true;
      }
      cause = startFailure;
    } finally {
      growthLock.unlock();
    }
    if (isShutdown()) {
      return false;
    }
    // A handler that submits again, as DiscardOldestPolicy does, would recur without end.
    countRejection();
    throw new RejectedExecutionException("The thread factory made no thread for " + this, cause);
  }

  private boolean canWaitForAnotherThread() {
    // A running thread that is no longer counted is on its way out, and will see the task.
    // A task that lost its thread to a racing shutdown is rejected, not left behind busy ones.
    return !isShutdown() && (threadCount() > 0 || running.get() > 0);
  }

  /** Takes a task back out of the queue, and lets the pool terminate if that was the last. */
  private boolean withdraw(Runnable task) {
    boolean withdrawn = queue.removeSame(task);
    resumeShutdown();
    return withdrawn;
  }

  // Growing

  private int threadCount() {
    return super.getPoolSize() + standIns.count();
  }

  private boolean wantsThread(int threads) {
    return threads < getCorePoolSize() || shortfall(threads) > 0;
  }

  private int shortfall(int threads) {
    int most = getMaximumPoolSize();
    // A saturated pool need not read the count that every task changes.
    return threads >= most ? 0 : Math.min(workload.unfinished(), most) - threads;
  }

  /** Starts the workers that queued tasks lack, and tells whether it could. */
  private boolean makeUpShortfall() {
    // A task that is admitted but not yet queued is its submitter's business.
    int missing = Math.min(shortfall(threadCount()), queue.tasks.size());
    while (missing > 0 && startWorker(NO_TASK)) {
      missing--;
    }
    return missing <= 0;
  }

  private boolean startWorker(Runnable firstTask) {
    try {
      super.execute(firstTask);
      if (!startRefused) {
        startFailure = null;
      }
      return !startRefused;
    } catch (Throwable failure) {
      // Every submitter tries again, so only the first failure of a run is logged.
      boolean first = startFailure == null;
      startFailure = failure;
      if (first) {
        Log.warn(startWarning, failure);
      }
      return false;
    } finally {
      startRefused = false;
    }
  }

  /** Only {@link #startWorker} submits to the superclass, so this is no rejection of a task. */
  @Override
  void onRejected(Runnable firstTask) {
    startRefused = true;
  }

  private @Nullable Thread newThread(Runnable worker) {
    if (!growthLock.isHeldByCurrentThread() || threadCount() >= getMaximumPoolSize()) {
      return null;
    }
    Thread thread = threadFactory.newThread(() -> runThread(worker));
    if (thread != null && name != null) {
      threadsMade++;
      thread.setName(name + "-" + threadsMade);
    }
    return thread;
  }

  private <V> V whileGrowing(Supplier<V> action) {
    growthLock.lock();
    try {
      return action.get();
    } finally {
      growthLock.unlock();
    }
  }

  // Ending a thread

  private void runThread(Runnable worker) {
    running.incrementAndGet();
    try {
      worker.run();
    } catch (Throwable taskFailure) {
      Runnable stranded = endWorker(true);
      if (stranded == null) {
        throw taskFailure;
      }
      report(taskFailure);
      standIn(stranded);
      return;
    }
    standIn(endWorker(!allowsCoreThreadTimeOut()));
  }

  private @Nullable Runnable endWorker(boolean keepCore) {
    growthLock.lock();
    try {
      running.decrementAndGet();
      if (keepCore && threadCount() < getCorePoolSize()) {
        startWorker(NO_TASK);
      }
      return arrangeSuccession();
    } finally {
      growthLock.unlock();
    }
  }

  /** Replaces the current thread if the pool needs it, or else returns a task for it to run. */
  private @Nullable Runnable arrangeSuccession() {
    growthLock.lock();
    try {
      Runnable stranded =
          makeUpShortfall()
              ? null
              : standIns.enter(() -> super.isTerminated() ? null : queue.tasks.poll());
      // The queue may have emptied since the superclass last looked, and no worker may be left.
      resumeShutdown();
      return stranded;
    } finally {
      growthLock.unlock();
    }
  }

  private void standIn(@Nullable Runnable first) {
    for (Runnable task = first; task != null; task = arrangeSuccession()) {
      try {
        task.run();
      } catch (Throwable taskFailure) {
        report(taskFailure);
      } finally {
        afterExecute(task, null);
        standIns.leave();
      }
    }
  }

  /** Does what the end of the thread would have done with the exception. */
  private static void report(Throwable taskFailure) {
    Thread thread = Thread.currentThread();
    try {
      thread.getUncaughtExceptionHandler().uncaughtException(thread, taskFailure);
    } catch (Throwable handlerFailure) {
      Log.warn("An uncaught exception handler threw", handlerFailure);
    }
  }

  @Override
  @SuppressWarnings("ReferenceEquality") // NO_TASK is a marker.
  protected void afterExecute(Runnable task, @Nullable Throwable failure) {
    if (task != NO_TASK) {
      workload.retire();
      completed.increment();
    }
  }

  // Shutting down

  @Override
  public void shutdown() {
    super.shutdown();
    workload.close();
  }

  /** Has the superclass look again at a queue that was emptied without its knowledge. */
  private void resumeShutdown() {
    // Unlike isEmpty, peek waits for a drain that has retired a task and not yet removed it.
    if (super.isTerminating() && queue.peek() == null) {
      super.remove(
          null); // Removes nothing, and unlike another shutdown does not visit every worker.
    }
  }

  @Override
  public List<Runnable> shutdownNow() {
    // Draining makes room, which blocked submitters must not get.
    shutdown();
    standIns.stop();
    return super.shutdownNow();
  }

  @Override
  public boolean isTerminated() {
    return super.isTerminated() && standIns.count() == 0;
  }

  @Override
  public boolean isTerminating() {
    return isShutdown() && !isTerminated();
  }

  @Override
  public boolean awaitTermination(long timeout, TimeUnit unit) throws InterruptedException {
    long allowed = Math.max(0, unit.toNanos(timeout));
    long start = System.nanoTime();
    return super.awaitTermination(allowed, NANOSECONDS)
        && standIns.awaitNone(allowed - (System.nanoTime() - start));
  }

  // Settings and counts

  @Override
  public boolean prestartCoreThread() {
    return whileGrowing(super::prestartCoreThread);
  }

  @Override
  public int prestartAllCoreThreads() {
    return whileGrowing(super::prestartAllCoreThreads);
  }

  @Override
  public void setCorePoolSize(int coreThreads) {
    whileGrowing(
        () -> {
          super.setCorePoolSize(coreThreads);
          return makeUpShortfall();
        });
  }

  @Override
  public void setMaximumPoolSize(int maxThreads) {
    whileGrowing(
        () -> {
          int before = getMaximumPoolSize();
          super.setMaximumPoolSize(maxThreads);
          workload.resize(before, maxThreads);
          return makeUpShortfall();
        });
  }

  /**
   * The superclass makes its threads through this method; everyone else gets the user's factory.
   */
  @Override
  public ThreadFactory getThreadFactory() {
    boolean forWorker = CALLERS.getCallerClass().getNestHost() == ThreadPoolExecutor.class;
    return forWorker ? super.getThreadFactory() : threadFactory;
  }

  @Override
  public void setThreadFactory(ThreadFactory threadFactory) {
    this.threadFactory = requireNonNull(threadFactory, "threadFactory");
  }

  @Override
  public BlockingQueue<Runnable> getQueue() {
    return queue;
  }

  @Override
  public int getPoolSize() {
    return threadCount();
  }

  @Override
  public int getActiveCount() {
    return super.getActiveCount() + standIns.count();
  }

  @Override
  public long getCompletedTaskCount() {
    return completed.sum();
  }

  @Override
  public long getTaskCount() {
    return completed.sum() + workload.unfinished();
  }

  @Override
  WaitStats submitterStats() {
    return workload.submitterStats();
  }

  @Override
  String label() {
    return name == null ? super.label() : "CrThreadPoolExecutor " + name;
  }
}
