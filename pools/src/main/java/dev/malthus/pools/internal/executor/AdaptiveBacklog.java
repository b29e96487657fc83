package dev.malthus.pools.internal.executor;

import static java.util.Objects.requireNonNull;

import dev.malthus.pools.internal.executor.Job.Admission;
import dev.malthus.pools.internal.restriction.ConcurrencyLimit;
import dev.malthus.pools.internal.restriction.Costs;
import dev.malthus.pools.internal.restriction.HoldListener;
import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.internal.runtime.StackProbe;
import dev.malthus.primitives.internal.runtime.Threads;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Decides which jobs of an adaptive pool may start, and keeps the others in a second queue. */
final class AdaptiveBacklog extends Backlog {
  /*
   * A job starts with a permit, in order, unless one of these applies:
   *
   *   - It is cheap, and there is a thread for it and for every job that it passes. A plain pool
   *     would have started them all, so no program can depend on their order.
   *   - Only the reserved threads are left, and it is a subtask of a running task. See ThreadReserve.
   *
   * The limit does not apply while a bounded pool is nearly full, so that the jobs which a plain pool
   * would have finished make room before one is rejected.
   *
   * No job is left behind: a submitter queues its job and then looks for a free permit, and a worker
   * frees its permit and then looks for a job. Jobs move to the ready queue under the monitor, which
   * guards no user code.
   *
   * A thread that moves a job is often preempted by the worker that it wakes, and a line at the
   * monitor would then take one time slice for each member. So one thread at a time is the mover, and
   * the others leave their work to it: it gives up the role, and then looks for a job once more. If it
   * fails, the workers try again.
   */

  private final CrBlockingQueue<Job> held = new CrBlockingQueue<>();
  private final ConcurrencyLimit permits;
  private final Costs costs;
  private final HoldListener listener;
  private final BooleanSupplier hasThreadForEach;
  private final ThreadReserve reserve = new ThreadReserve();
  private final AtomicInteger passing = new AtomicInteger();
  private final AtomicInteger takers = new AtomicInteger();
  private final AtomicBoolean hasMover = new AtomicBoolean();
  private final Runnable nudgeWorkers;

  // Guarded by the monitor.

  private final Subtasks subtasks = new Subtasks();
  private int inspectors;

  /** A job that has left one queue, and that an error of the JVM has kept from the other. */
  private volatile @Nullable Job moving;

  AdaptiveBacklog(
      Capacity capacity,
      AdmissionPolicy idlePolicy,
      ConcurrencyLimit permits,
      Costs costs,
      HoldListener listener,
      Runnable nudgeWorkers) {
    super(capacity, idlePolicy);
    this.permits = permits;
    this.costs = costs;
    this.listener = listener;
    this.nudgeWorkers = nudgeWorkers;
    this.hasThreadForEach = () -> capacity.unfinished() <= capacity.maxThreads();
  }

  @Override
  boolean tryAdmit(Job job) {
    if (permits.taken() < mostPermits() && held.isEmpty() && permits.tryAcquire(mostPermits())) {
      job.admission = Admission.PERMIT;
    } else if (costs.mayPass(job.kind(), hasThreadForEach)) {
      passing.incrementAndGet();
      job.admission = Admission.PASS;
    }
    return job.admission != Admission.NONE;
  }

  @Override
  void holdBack(Job job) {
    if (job.parent == null) {
      held.add(job);
    } else {
      synchronized (this) {
        subtasks.forgetStarted();
        subtasks.add(job);
        held.add(job);
      }
    }
    admit();
  }

  @Override
  void release(Job job) {
    Admission admission = job.admission;
    job.admission = Admission.NONE;
    if (admission == Admission.PERMIT) {
      permits.release();
    } else if (admission == Admission.PASS) {
      passing.decrementAndGet();
    }
  }

  /** Under a backlog a permit goes from one job to the next, with no lock and no wake-up. */
  @Override
  @Nullable Job exchange(Job ended, int threads) {
    if (ended.endedBeforeParent) {
      reserve.noteNesting();
    }
    int max = capacity.maxThreads();
    boolean keeps =
        ended.admission == Admission.PERMIT
            && permits.taken() <= mostPermits()
            && !reserve.prefersSubtasks(started(), max)
            && threads >= started(); // Or a job that is ready needs this thread.
    Job next = keeps ? held.poll() : null;
    if (next == null || !next.claim()) {
      return null;
    }
    ended.admission = Admission.NONE;
    next.admission = Admission.PERMIT;
    return next;
  }

  @Override
  void admit() {
    if (hasJobToMove() && !hasMover.get()) {
      moveForAll();
    }
    if ((!listener.knowsOfHeldBackTasks() || !reserve.isKept())
        && heldBack() > 0
        && !held.isEmpty()) {
      keepReserveIfRestricting();
      if (!listener.knowsOfHeldBackTasks()) {
        StackProbe.requireAmple(); // The listener may start a thread.
        listener.taskHeldBack();
      }
    }
  }

  private boolean hasJobToMove() {
    int max = capacity.maxThreads();
    boolean mayStart =
        permits.taken() < mostPermits()
            || (started() < max && reserve.prefersSubtasks(started(), max));
    return moving != null || (mayStart && !held.isEmpty());
  }

  private void moveForAll() {
    // Or a submitter could overflow with the role or a permit taken, and a job in no queue.
    StackProbe.requireAmple();
    try {
      // Nobody may depend on a virtual thread, which can lose its carrier at the monitor.
      if (!Threads.isVirtual(Thread.currentThread())) {
        if (!hasMover.compareAndSet(false, true)) {
          return;
        }
        try {
          moveToReady();
        } finally {
          hasMover.set(false);
        }
      }
      if (hasJobToMove()) {
        moveToReady();
      }
    } catch (Error error) {
      nudgeWorkers.run();
      throw error;
    }
  }

  /** Follows a sample. */
  void update(long now) {
    synchronized (this) {
      keepReserveIfRestricting();
      reserve.update(now);
      subtasks.forgetStarted();
    }
    admit();
  }

  /**
   * Lets the jobs pass that came before a sample had shown them to be cheap. If this throws, the
   * caller has to {@link #update}, so that a job between the queues is moved.
   */
  synchronized void passCheapJobs() {
    if (moving != null || inspectors > 0) {
      return; // An inspector may hold the queue's head, and need this monitor.
    }
    for (Job job : held) {
      // These jobs start together, so they must leave threads for their subtasks.
      if (!hasThreadForEach.getAsBoolean()
          || started() >= reserve.threadsFor(0, capacity.maxThreads())) {
        return;
      }
      if (costs.isCheap(job.kind()) && held.remove(job) && !job.isClaimed()) {
        passing.incrementAndGet();
        job.admission = Admission.PASS;
        moving = job;
        moveToReady();
      }
    }
  }

  private synchronized void keepReserveIfRestricting() {
    if (permits.taken() >= permits.limit() && heldBack() > 0) {
      reserve.keep();
    }
  }

  private synchronized void moveToReady() {
    while (moving != null || (inspectors == 0 && (takeSubtask() || takeFirst()))) {
      ready.add(requireNonNull(moving));
      moving = null;
    }
  }

  private boolean takeFirst() {
    while (!held.isEmpty() && permits.tryAcquire(mostPermits())) {
      if (startMoving(held.poll(), /* inOrder= */ true)) {
        return true;
      }
    }
    return false;
  }

  /** Takes the deepest subtask. It needs no room under the limit. */
  private boolean takeSubtask() {
    int max = capacity.maxThreads();
    for (Job job = subtasks.first();
        job != null && reserve.prefersSubtasks(started(), max);
        job = subtasks.first()) {
      boolean waits = job.mayBeAwaited() && !Subtasks.hasLeft(job);
      if (waits && !permits.tryAcquire(reserve.threadsFor(job.depth, max) - passing.get())) {
        return false;
      }
      subtasks.removeFirst(job);
      if (waits && startMoving(held.remove(job) ? job : null, /* inOrder= */ false)) {
        return true;
      }
    }
    return false;
  }

  /** Gives the caller's permit to the job, or back if somebody else has taken the job first. */
  private boolean startMoving(@Nullable Job job, boolean inOrder) {
    if (job == null || job.isClaimed()) {
      permits.release();
      return false;
    }
    job.admission = Admission.PERMIT;
    moving = job;
    reserve.noteStart(capacity.maxThreads(), inOrder);
    return true;
  }

  private int mostPermits() {
    if (takers.get() > 0) {
      return ConcurrencyLimit.UNLIMITED;
    }
    int limit = permits.limit();
    int max = capacity.maxThreads();
    // A limit that is lifted has no sampler, without which the reserve would never open.
    int threads =
        (limit == ConcurrencyLimit.UNLIMITED ? max : reserve.threadsFor(0, max)) - passing.get();
    return capacity.isNearlyFull() ? threads : Math.min(threads, limit);
  }

  private int started() {
    return permits.taken() + passing.get();
  }

  /** The queued jobs that would be running in a plain pool. */
  int heldBack() {
    int started = started(); // First, or a newcomer that passes could hide a job that is held.
    return Math.max(0, Math.min(capacity.unfinished(), capacity.maxThreads()) - started);
  }

  /** One spare thread takes the next job and starts more, so the sampler never makes a thread. */
  @Override
  boolean needsMoreThan(int threads) {
    return threads <= started() && threads < capacity.unfinished();
  }

  @Override
  List<CrBlockingQueue<Job>> queues() {
    return List.of(ready, held);
  }

  @Override
  void addInspectors(int change) {
    synchronized (this) {
      if (moving != null) {
        moveToReady();
      }
      inspectors += change;
    }
    if (change < 0) {
      admit();
    }
  }

  @Override
  void addTakers(int change) {
    takers.addAndGet(change);
    admit();
  }
}
