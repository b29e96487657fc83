package dev.malthus.pools.internal.executor;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** What each worker's thread does: it waits for tasks and runs them, until the crew lets it go. */
final class WorkLoop {
  /** How soon a worker whose keep-alive has run out, but which was needed, tries to leave again. */
  private static final long REPRIEVE_NANOS = SECONDS.toNanos(1);

  /** Keeps a worker from spinning while the JVM fails it, as it does when the heap is full. */
  private static final long PAUSE_AFTER_ERROR_NANOS = MILLISECONDS.toNanos(10);

  private final ThreadPoolExecutor settings;
  private final Room room;
  private final Crew crew;
  private final Backlog backlog;
  private final Restriction restriction;
  private final LongAdder completed = new LongAdder();

  WorkLoop(
      ThreadPoolExecutor settings, Room room, Crew crew, Backlog backlog, Restriction restriction) {
    this.settings = settings;
    this.room = room;
    this.crew = crew;
    this.backlog = backlog;
    this.restriction = restriction;
  }

  long completed() {
    return completed.sum();
  }

  /** Returns, or throws what a task threw, once the worker has left the crew. */
  void work(Worker worker) {
    if (crew.arrive(worker)) {
      worker.subject = restriction.enrolCurrentThread();
      while (runNext(worker)) {
        // The task is out of scope here, so an idle worker does not keep it alive.
      }
      backlog.giveBackTurn(worker);
    }
  }

  /** Waits for a task and runs it. Returns false if the worker has left the crew instead. */
  private boolean runNext(Worker worker) {
    Runnable task = worker.nextTask;
    worker.nextTask = null;
    try {
      task = task != null ? task : awaitTask(worker);
    } catch (Error error) {
      // The pool's state is intact, and a new thread would fare no better than this one.
      LockSupport.parkNanos(PAUSE_AFTER_ERROR_NANOS);
      crew.nudgeAll(); // This worker may have failed to wake the next.
      return true;
    }
    if (task == null) {
      return false;
    }
    try {
      run(task, worker.subject);
    } catch (Throwable failure) {
      // As in the JDK, the failure ends the thread, but not if that would leave the pool short.
      backlog.giveBackTurn(worker);
      if (crew.leave(worker, threadsToKeep()) || replace(worker)) {
        throw failure;
      }
      report(failure);
    }
    return true;
  }

  /** Returns the worker's next task, or null once it has left the crew. */
  private @Nullable Runnable awaitTask(Worker worker) {
    boolean expired = false;
    while (true) {
      int most = crew.isStopped() ? 0 : settings.getMaximumPoolSize();
      if (crew.size() > most && crew.leave(worker, most)) {
        return null;
      }
      Runnable task = backlog.poll(worker);
      if (task != null) {
        return task;
      }
      if ((expired || room.isClosed()) && crew.leave(worker, threadsToKeep())) {
        return null;
      }
      long patience = expired ? REPRIEVE_NANOS : settings.getKeepAliveTime(NANOSECONDS);
      expired = backlog.sleep(worker, crew.size() > crew.leastSize() ? patience : Long.MAX_VALUE);
    }
  }

  private int threadsToKeep() {
    return room.isClosed() ? 0 : crew.leastSize();
  }

  private void run(Runnable task, @Nullable Subject subject) {
    try {
      // An interrupt so far was a nudge, or meant for an earlier task, unless the pool has stopped.
      Thread.interrupted();
      if (crew.isStopped()) {
        Thread.currentThread().interrupt();
      }
      if (subject != null) {
        subject.beginTask();
      }
      restriction.taskBegan();
      task.run();
    } finally {
      if (subject != null) {
        subject.endTask();
      }
      room.retire();
      completed.increment();
    }
  }

  private boolean replace(Worker worker) {
    try {
      return crew.replace(worker);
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
        Headroom.warnUnlessHeapIsFull("An uncaught exception handler threw", handlerFailure);
      }
    } catch (VirtualMachineError ignored) {
      // On a full heap even the first use of the message fails, and the worker has to go on.
    }
  }
}
