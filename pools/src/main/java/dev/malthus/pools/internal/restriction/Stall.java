package dev.malthus.pools.internal.restriction;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

/**
 * Lets ever more tasks in while none ends, because those that run may be waiting for one that is
 * held back. A task that spins looks just like one that computes, so beyond a few more for each
 * processor, tasks that use the CPU first get the time for a long computation.
 */
final class Stall {
  /** How long no task must have ended before each step. */
  private static final long STEP_NANOS = MILLISECONDS.toNanos(400);

  /** The same, where the tasks use no CPU, so that letting more in costs nothing. */
  private static final long ASLEEP_STEP_NANOS = MILLISECONDS.toNanos(100);

  /** The runnable tasks for each processor up to which the steps come at once. */
  static final int PROMPT_PER_PROCESSOR = 6;

  /** The CPU time that each task may take before it is suspected of spinning. */
  static final long PATIENCE_NANOS = MILLISECONDS.toNanos(2_500);

  private long lastCompleted;
  private long stalledSince;
  private long steppedAt;
  private long lastNanos;

  /** The CPU time that each runnable task has had since one last ended. */
  private double cpuNanosEach;

  /** How many may be runnable, for as long as a task from before the last step still is. */
  private long runnable;

  /** Returns the least limit. */
  long limit(Sample sample, int processors, boolean asleep, boolean backlogIsNew) {
    long now = sample.nanos();
    if (sample.completed() != lastCompleted || backlogIsNew) {
      stalledSince = now;
      cpuNanosEach = 0;
    } else {
      // A larger crowd counts as no more, which bounds the wait for the end of the patience.
      int sharers =
          Math.min(Math.max(processors, sample.runnable()), PROMPT_PER_PROCESSOR * processors)
              + Math.min(sample.passing(), Costs.TRIAL_PASSES);
      cpuNanosEach += (double) (now - lastNanos) * processors / sharers;
    }
    lastCompleted = sample.completed();
    lastNanos = now;
    if (now - stalledSince >= (asleep ? ASLEEP_STEP_NANOS : STEP_NANOS)) {
      long doubled = 2L * Math.max(processors, sample.runnable());
      boolean suspect = asleep || cpuNanosEach >= PATIENCE_NANOS;
      runnable = suspect ? doubled : Math.min(doubled, (long) PROMPT_PER_PROCESSOR * processors);
      stalledSince = now;
      steppedAt = now;
    } else if (sample.oldestRunnableNanos() <= now - steppedAt) {
      runnable = 0;
    }
    return runnable == 0 ? 0 : (long) sample.excused() + sample.blocked() + runnable;
  }
}
