package dev.malthus.pools.internal.executor;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.malthus.pools.internal.Log;
import dev.malthus.pools.internal.restriction.ObservedThread;
import dev.malthus.pools.internal.restriction.Sampler;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** What each worker's thread does: it waits for tasks and runs them, until its pool lets it go. */
final class WorkLoop {
  /** How soon a worker whose keep-alive has run out, but which was needed, tries to leave again. */
  private static final long REPRIEVE_NANOS = SECONDS.toNanos(1);

  /** Keeps a worker from spinning while the JVM fails it, as it does when the heap is full. */
  private static final long PAUSE_AFTER_ERROR_NANOS = MILLISECONDS.toNanos(10);

  private final ThreadPoolExecutor settings;
  private final Capacity capacity;
  private final Workers workers;
  private final Backlog backlog;
  private final @Nullable Sampler sampler;

  @SuppressWarnings("ThreadLocalUsage") // A worker of another pool is an outsider here.
  private final ThreadLocal<@Nullable Worker> current = new ThreadLocal<>();

  private final LongAdder completedInOrder = new LongAdder();
  private final LongAdder completedPassing = new LongAdder();

  WorkLoop(
      ThreadPoolExecutor settings, Workers workers, Backlog backlog, @Nullable Sampler sampler) {
    this.settings = settings;
    this.capacity = backlog.capacity;
    this.workers = workers;
    this.backlog = backlog;
    this.sampler = sampler;
  }

  long completed() {
    return completedInOrder() + completedPassing.sum();
  }

  /** Leaves out the tasks that passed others. */
  long completedInOrder() {
    return completedInOrder.sum();
  }

  /** Returns the job that the calling thread is running, if it is a worker of an adaptive pool. */
  @Nullable Job runningJob() {
    Worker worker = current.get();
    return worker == null ? null : worker.runningJob;
  }

  /** Returns, or throws what a task threw, once the worker has left the pool. */
  void work(Worker worker) {
    if (workers.arrive(worker)) {
      enrol(worker);
      growIfShort();
      while (runNext(worker)) {
        // The task is out of scope here, so an idle worker does not keep it alive.
      }
    }
  }

  private void enrol(Worker worker) {
    try {
      if (sampler != null) {
        current.set(worker);
        worker.observed = sampler.observeCurrentThread();
      }
    } catch (RuntimeException | Error unobserved) {
      // The worker still runs tasks, which count as blocked.
    }
  }

  /** Starts the next thread that the pool is short of. It never throws. */
  private void growIfShort() {
    try {
      if (workers.isBelowDemand()) {
        workers.start(new Worker(), 0);
      }
    } catch (VirtualMachineError exhausted) {
      // The other tasks can wait for this worker.
    }
  }

  /** Waits for a task and runs it. Returns false if the worker has left the pool instead. */
  private boolean runNext(Worker worker) {
    Job job;
    try {
      job = awaitJob(worker);
    } catch (Error error) {
      // The pool's state is intact, and a new thread would fare no better than this one.
      Thread.interrupted(); // A nudge would cut every pause short.
      LockSupport.parkNanos(PAUSE_AFTER_ERROR_NANOS);
      return true;
    }
    if (job == null) {
      return false;
    }
    try {
      run(job, worker);
      worker.endedJob = job;
    } catch (Throwable failure) {
      // As in the JDK, the failure ends the thread, but not if that would leave the pool short.
      backlog.release(job);
      if (admitDespiteErrors() && (workers.leave(worker, threadsToKeep()) || replace(worker))) {
        throw failure;
      }
      report(failure);
    }
    return true;
  }

  /** Returns false if the worker has to stay, in order to try again. */
  private boolean admitDespiteErrors() {
    try {
      backlog.admit();
      return true;
    } catch (VirtualMachineError exhausted) {
      return false;
    }
  }

  /** Returns the worker's next job, claimed, or null once the worker has left the pool. */
  private @Nullable Job awaitJob(Worker worker) {
    boolean expired = false;
    while (true) {
      Job job = worker.nextJob;
      worker.nextJob = null;
      if (job != null && job.claim()) {
        if (!worker.busy) {
          worker.busy = true;
        }
        return job;
      }
      int most = workers.isStopped() ? 0 : settings.getMaximumPoolSize();
      boolean surplus = workers.size() > most;
      job = takeOver(worker, surplus);
      if (job != null) {
        return job;
      }
      if (surplus && workers.leave(worker, most)) {
        return null;
      }
      worker.nextJob = backlog.ready.poll();
      if (worker.nextJob == null) {
        worker.busy = false;
        if ((expired || capacity.isClosed()) && workers.leave(worker, threadsToKeep())) {
          return null;
        }
        long patience = expired ? REPRIEVE_NANOS : settings.getKeepAliveTime(NANOSECONDS);
        expired = sleep(worker, workers.size() > workers.leastSize() ? patience : Long.MAX_VALUE);
      }
      if (worker.nextJob != null && sampler != null) {
        growIfShort();
      }
    }
  }

  /** Gives back what the last job was admitted with, unless the next can have it. */
  private @Nullable Job takeOver(Worker worker, boolean leaving) {
    Job ended = worker.endedJob;
    Job next = ended == null || leaving ? null : backlog.exchange(ended, workers.size());
    if (ended != null) {
      worker.endedJob = null;
      backlog.release(ended);
    }
    if (next == null && sampler != null) {
      backlog.admit();
      sampler.permitReleased();
    }
    return next;
  }

  /** Waits for a job or a nudge, and returns true if the time ran out instead. */
  private boolean sleep(Worker worker, long nanos) {
    try {
      if (!worker.beginSleep()) {
        return false;
      }
      worker.nextJob =
          nanos == Long.MAX_VALUE ? backlog.ready.take() : backlog.ready.poll(nanos, NANOSECONDS);
      return worker.nextJob == null;
    } catch (InterruptedException nudged) {
      return false;
    } finally {
      worker.endSleep();
    }
  }

  private int threadsToKeep() {
    return capacity.isClosed() ? 0 : workers.leastSize();
  }

  private void run(Job job, Worker worker) {
    ObservedThread observed = worker.observed;
    boolean passed = job.admission == Job.Admission.PASS;
    try {
      // An interrupt so far was a nudge, or meant for an earlier task, unless the pool has stopped.
      Thread.interrupted();
      if (workers.isStopped()) {
        Thread.currentThread().interrupt();
      }
      if (observed != null && sampler != null) {
        worker.runningJob = job;
        observed.beginTask(job.kind(), passed);
        sampler.taskBegan();
      }
      job.task.run();
    } finally {
      if (observed != null) {
        worker.runningJob = null;
        job.end();
        observed.endTask();
      }
      capacity.retire();
      (passed ? completedPassing : completedInOrder).increment();
    }
  }

  private boolean replace(Worker worker) {
    try {
      return workers.replace(worker);
    } catch (VirtualMachineError noSuccessor) {
      return false;
    }
  }

  /** Does what the end of the thread would have done with the exception. */
  private static void report(Throwable failure) {
    Thread thread = Thread.currentThread();
    try {
      try {
        thread.getUncaughtExceptionHandler().uncaughtException(thread, failure);
      } catch (Throwable handlerFailure) {
        Log.warnUnlessHeapIsFull("An uncaught exception handler threw", handlerFailure);
      }
    } catch (VirtualMachineError ignored) {
      // On a full heap even the first use of the message fails, and the worker has to go on.
    }
  }
}
