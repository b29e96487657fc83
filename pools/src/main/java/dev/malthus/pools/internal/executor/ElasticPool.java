package dev.malthus.pools.internal.executor;

import dev.malthus.pools.internal.Log;
import dev.malthus.pools.internal.Versions;
import dev.malthus.pools.internal.restriction.ConcurrencyLimit;
import dev.malthus.pools.internal.restriction.ObservedThread;
import dev.malthus.pools.internal.restriction.Sampler;
import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.WaitStats;
import dev.malthus.primitives.internal.runtime.StackProbe;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * A pool from the builder. A task gets a place in its {@link Capacity} and a thread from its {@link
 * Workers}, waits in its {@link Backlog}, and is run by its {@link WorkLoop}.
 */
public final class ElasticPool {
  /*
   * A submitter looks whether the pool has shut down after its task is counted, and workers stay for
   * every counted task. So a task that races shutdown is either rejected or run. Only shutdownNow,
   * which sends the workers away, needs a second look once the task is queued.
   */

  /** The settings that cannot change once a pool is built. */
  public record Settings(
      @Nullable String name,
      int queueCapacity,
      AdmissionPolicy idlePolicy,
      AdmissionPolicy submitterPolicy,
      boolean adaptive) {}

  /** One of the ways to get a place. */
  private interface Entry<X extends Exception> {
    boolean enter(Capacity capacity) throws X;
  }

  static {
    Versions.requireSame();
    // A class whose first use meets a full stack or heap can stay unusable for good. A worker reads
    // its keep-alive through this method, which has a hidden class of its own.
    long unused = TimeUnit.NANOSECONDS.convert(0, TimeUnit.NANOSECONDS);
    try {
      for (Class<?> type :
          List.of(
              Job.class,
              Job.Admission.class,
              KindedFuture.class,
              Worker.class,
              Worker.Standing.class,
              Log.class)) {
        MethodHandles.lookup().ensureInitialized(type);
      }
    } catch (IllegalAccessException impossible) {
      throw new LinkageError("A class of this package is not accessible", impossible);
    }
  }

  /** Holds the sizes, the keep-alive and the thread factory, which can change at any time. */
  private final ThreadPoolExecutor owner;

  private final @Nullable String name;
  private final Runnable onTermination;
  private final Capacity capacity;
  private final Workers workers;
  private final ConcurrencyLimit permits = new ConcurrencyLimit();
  private final @Nullable Sampler sampler;
  private final Backlog backlog;
  private final WorkLoop loop;
  private final TaskQueue queue;
  private final AtomicLong threadsMade = new AtomicLong();

  /** The jobs whose submissions threw. Written under this object's monitor. */
  private volatile @Nullable Job abandoned;

  /** Makes a pool that runs {@code onTermination}, once or more, when its last worker has left. */
  public ElasticPool(
      ThreadPoolExecutor owner, Settings settings, String label, Runnable onTermination) {
    this.owner = owner;
    this.name = settings.name();
    this.onTermination = onTermination;
    this.capacity =
        new Capacity(
            owner::getMaximumPoolSize, settings.queueCapacity(), settings.submitterPolicy());
    this.sampler = settings.adaptive() ? Sampler.ofTasks(new Sampled(), permits, label) : null;
    this.backlog =
        sampler == null
            ? new Backlog(capacity, settings.idlePolicy())
            : new AdaptiveBacklog(
                capacity,
                settings.idlePolicy(),
                permits,
                sampler.costs,
                sampler,
                this::nudgeWorkers);
    this.workers =
        new Workers(owner, capacity, backlog::needsMoreThan, this::newThread, this::passOn, label);
    this.loop = new WorkLoop(owner, workers, backlog, sampler);
    this.queue = new TaskQueue(this, backlog);
  }

  // Submitting. Each method returns whether the pool has accepted the task, and throws
  // RejectedExecutionException if there is no worker and none can be started.

  /** Submits a task if there is room now. */
  public boolean offer(Runnable task) {
    return submit(task, Capacity::tryAdmit);
  }

  /** Submits a task unless the time runs out or a shutdown comes first. */
  public boolean offer(Runnable task, long nanos) throws InterruptedException {
    return submit(task, entered -> entered.tryAdmit(nanos));
  }

  /** Submits a task even if the pool is full. */
  public boolean force(Runnable task) {
    return submit(task, Capacity::admitBeyondBound);
  }

  private <X extends Exception> boolean submit(Runnable task, Entry<X> entry) throws X {
    Job job = new Job(task, sampler == null ? null : loop.runningJob());
    settleAbandoned();
    if (capacity.isClosed() || !entry.enter(capacity)) {
      return false;
    }
    boolean threw = true;
    try {
      capacity.count(job);
      boolean accepted = (!capacity.isClosed() && place(job)) || !withdraw(job);
      threw = false;
      return accepted;
    } finally {
      if (threw) {
        // A full stack can come disguised as any error, and could break off any call halfway. So
        // the job is noted without a call, for whoever has the stack to give its place back.
        synchronized (this) {
          try {
            // The JVM can find the stack full as it enters the monitor, and then throws here.
            job.nextAbandoned = null;
          } finally {
            job.nextAbandoned = abandoned;
            abandoned = job;
          }
        }
        settleAbandoned();
      }
    }
  }

  /** Returns false if the pool has stopped, so that the job may never be taken. */
  private boolean place(Job job) {
    boolean admitted = backlog.tryAdmit(job);
    if (admitted && workers.isShort() && backlog.ready.isEmpty() && startOnNewWorker(job)) {
      return true;
    }
    if (!workers.ensureWorker() && !workers.isStopped()) {
      throw new RejectedExecutionException(
          "The thread factory made no thread for " + owner, workers.startFailure());
    }
    if (admitted) {
      backlog.ready.add(job);
    } else {
      backlog.holdBack(job);
    }
    if (workers.isStopped()) {
      return false;
    }
    // Starting a thread can take long on a busy machine, so the job has its place in line first.
    if (workers.isShort()) {
      workers.start(new Worker(), workers.leastSize());
    }
    return true;
  }

  private boolean startOnNewWorker(Job job) {
    Worker worker = new Worker();
    worker.nextJob = job;
    worker.busy = true;
    return workers.start(worker, workers.leastSize());
  }

  private void settleAbandoned() {
    if (abandoned != null) {
      StackProbe.requireMoreThanAmple();
      for (Job job = abandoned; job != null; job = abandoned) {
        // This allocates nothing, and so leaves the job for a worker to skip if it was queued.
        synchronized (backlog) {
          capacity.count(job);
          queue.retire(job);
        }
        synchronized (this) { // Only now, so that an error above loses no job of the list.
          abandoned = abandoned == job ? job.nextAbandoned : abandoned;
        }
      }
      passOn();
    }
  }

  /** Returns whether the caller is the one who has taken the job out of the pool. */
  private boolean withdraw(Job job) {
    try {
      return queue.withdraw(job);
    } finally {
      passOn();
    }
  }

  /** Removes the cancelled futures that a plain pool would have got rid of by now. */
  public boolean purgeHeldBack() {
    int[] left = {heldBack() + backlog.ready.size()};
    return heldBack() > 0
        && queue.removeIf(
            task -> left[0]-- > 0 && task instanceof Future<?> it && it.isCancelled());
  }

  // Growing

  private @Nullable Thread newThread(Worker worker) {
    Thread thread = owner.getThreadFactory().newThread(() -> runThread(worker));
    if (thread != null) {
      if (name != null) {
        thread.setName(name + "-" + threadsMade.incrementAndGet());
      }
      if (sampler != null) {
        sampler.vet(thread);
      }
    }
    return thread;
  }

  private void runThread(Worker worker) {
    try {
      loop.work(worker);
    } finally {
      passOn();
    }
  }

  /** Starts a worker if there are fewer than the core size, and returns whether it did. */
  public boolean startCoreWorker() {
    return workers.startCoreWorker();
  }

  /** Follows a change of the owner's sizes or keep-alive. */
  public void reconfigure() {
    capacity.resize();
    backlog.admit();
    workers.nudgeAll();
    workers.start(new Worker(), 0);
  }

  private void nudgeWorkers() {
    workers.nudgeAll();
  }

  // Shutting down

  public void shutdown() {
    capacity.close();
    settleAbandoned();
    workers.nudgeAll();
    passOn();
  }

  public List<Runnable> shutdownNow() {
    capacity.close(); // Draining makes room, which blocked submitters must not get.
    settleAbandoned();
    workers.stop();
    List<Runnable> unstarted = new ArrayList<>();
    try {
      queue.drainAllTo(unstarted);
    } finally {
      passOn();
    }
    return unstarted;
  }

  public boolean isShutdown() {
    return capacity.isClosed();
  }

  /** Follows a worker's leaving, or the removal of a job, which may let the pool end. */
  void passOn() {
    if (!capacity.isClosed() || capacity.unfinished() > 0) {
      backlog.admit();
    } else if (!workers.isEmpty()) {
      workers.nudgeOne();
    } else {
      if (sampler != null) {
        sampler.close();
      }
      onTermination.run();
    }
  }

  // Counts

  public BlockingQueue<Runnable> queue() {
    return queue;
  }

  public int threads() {
    return workers.size();
  }

  public int mostThreadsEver() {
    return workers.largestSize();
  }

  public int active() {
    // A worker between two tasks still counts as busy.
    return Math.min(workers.busy(), capacity.unfinished());
  }

  public int unfinished() {
    return capacity.unfinished();
  }

  public long completed() {
    return loop.completed();
  }

  public int limit() {
    return Math.min(permits.limit(), owner.getMaximumPoolSize());
  }

  /** The queued tasks that would be running if the limit were the maximum. */
  public int heldBack() {
    return backlog instanceof AdaptiveBacklog adaptive && !workers.isStopped()
        ? adaptive.heldBack()
        : 0;
  }

  public boolean isAdaptive() {
    return sampler != null && sampler.whyOff() == null;
  }

  /** Why this pool restricts nothing although it was built adaptive, or else null. */
  public @Nullable String whyUnrestricted() {
    return sampler == null ? null : sampler.whyOff();
  }

  public WaitStats workerStats() {
    return backlog.ready.stats().consumers();
  }

  public WaitStats submitterStats() {
    return capacity.submitterStats();
  }

  /** The pool as its sampler sees it. */
  private final class Sampled implements Sampler.Client {
    @Override
    public List<ObservedThread> threads() {
      return workers.observed();
    }

    @Override
    public int heldBack() {
      return ElasticPool.this.heldBack();
    }

    @Override
    public long completed() {
      return loop.completedInOrder();
    }

    @Override
    public void limitChanged(long now) {
      ((AdaptiveBacklog) backlog).update(now);
    }

    @Override
    public void costsRose() {
      ((AdaptiveBacklog) backlog).passCheapJobs();
    }
  }
}
