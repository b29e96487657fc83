package dev.malthus.pools.internal.executor;

import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * One submission of a task. A worker, a remover and a submitter who takes the task back may all
 * reach it at once; the one who claims the job decides its fate, and gives back its place.
 */
final class Job {
  /** On what terms an adaptive pool lets a job start. */
  enum Admission {
    /** None yet, or none is needed. */
    NONE,
    /** It holds a permit of the limit. */
    PERMIT,
    /** It is cheap, and has passed those that are held back. */
    PASS
  }

  private static final AtomicIntegerFieldUpdater<Job> CLAIMED =
      AtomicIntegerFieldUpdater.newUpdater(Job.class, "claimed");

  final Runnable task;
  private volatile int claimed;

  /** Set before the job can be claimed, or by its claimer, who has to release it. */
  Admission admission = Admission.NONE;

  /** How many unfinished tasks of the pool led to this one, each by submitting the next. */
  final int depth;

  /** The last of them, until this job ends. */
  @Nullable Job parent;

  /** Racy: a reader that is late takes the job for running a little longer. */
  private boolean ended;

  boolean endedBeforeParent;

  /** False only if its submitter overflowed its stack as soon as it had a place. */
  boolean counted;

  /** Links the jobs whose submissions threw. */
  @Nullable Job nextAbandoned;

  Job(Runnable task, @Nullable Job parent) {
    this.task = task;
    this.parent = parent;
    this.depth = parent == null ? 0 : parent.mayBeAwaited() ? parent.depth + 1 : 1;
  }

  /** Returns true to one caller only. */
  boolean claim() {
    return CLAIMED.compareAndSet(this, 0, 1);
  }

  boolean isClaimed() {
    return claimed != 0;
  }

  /** Undoes the claim of a drain whose target has refused the task. */
  void unclaim() {
    claimed = 0;
  }

  /** Whether the task that submitted this one is still running, and so may be waiting for it. */
  boolean mayBeAwaited() {
    Job submitter = parent;
    return submitter != null && !submitter.ended;
  }

  /** Called by the worker that ran it. */
  void end() {
    endedBeforeParent = mayBeAwaited();
    ended = true;
    parent = null;
  }

  /** The class of the user's code, as a hash code. */
  int kind() {
    return task instanceof KindedFuture<?> future ? future.kind : task.getClass().hashCode();
  }
}
