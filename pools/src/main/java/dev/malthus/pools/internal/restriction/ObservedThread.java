package dev.malthus.pools.internal.restriction;

import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/** A thread that runs tasks, as the sampler sees it. It measures the cost of some of them. */
public final class ObservedThread {
  private static final long UNMEASURED = -1;

  final Thread thread = Thread.currentThread();
  final Probe.Watch watch;
  private final Costs costs;
  private final BooleanSupplier sampling;

  /** Rises as each task begins and ends, so it is odd during a task, and tells tasks apart. */
  private final AtomicLong phase = new AtomicLong();

  // The present or the last task. Published by the phase.
  int kind;
  boolean passed;

  // The thread's own.
  private long measuredAt;
  private long clockAtStart = UNMEASURED;

  // The sampler's notes.
  boolean beyondLimit;
  boolean wantedProcessor;
  private long seenPhase;
  private long seenAt;
  private long completedBefore;
  private long seenCpuNanos;

  /** Observes the current thread. */
  ObservedThread(Probe.Watch watch, Costs costs, BooleanSupplier sampling) {
    this.watch = watch;
    this.costs = costs;
    this.sampling = sampling;
    this.seenCpuNanos = watch.cpuNanos();
  }

  /** Takes the task's kind, and whether it runs without a permit because it has passed others. */
  public void beginTask(int taskKind, boolean hasPassed) {
    kind = taskKind;
    passed = hasPassed;
    phase.setRelease(phase.getPlain() | 1);
    if (hasPassed
        ? costs.wantsMeasure(taskKind)
        : sampling.getAsBoolean() && costs.isMeasureDue(System.nanoTime())) {
      measuredAt = System.nanoTime();
      clockAtStart = Math.max(0, watch.cpuNanos());
    }
  }

  /** Never throws, because its caller still has to account for the task. */
  public void endTask() {
    phase.setRelease((phase.getPlain() | 1) + 1);
    long start = clockAtStart;
    if (start != UNMEASURED) {
      clockAtStart = UNMEASURED;
      try {
        long clock = watch.cpuNanos();
        // Without a CPU clock, the time that has passed has to stand for the cost.
        costs.record(kind, clock < 0 ? System.nanoTime() - measuredAt : clock - start, passed);
      } catch (RuntimeException | Error unmeasured) {
        // Later tasks of the kind will be measured.
      }
    }
  }

  /** Precedes the end of a task that really ended at some unknown time before. */
  public void discardMeasurement() {
    clockAtStart = UNMEASURED;
  }

  boolean isInTask() {
    return (phase.get() & 1) == 1;
  }

  /** Notes when the present task was first seen, and how many tasks had been completed. */
  void note(long now, long completed) {
    long present = phase.get();
    if (present != seenPhase) {
      seenPhase = present;
      seenAt = now;
      completedBefore = completed;
    }
  }

  long age(long now) {
    return now - seenAt;
  }

  /** How many other tasks have ended since this one was first seen. */
  long outlived(long completed) {
    return completed - completedBefore;
  }

  /** Returns the CPU time used since the last call, or a negative number if there is no clock. */
  long newCpuNanos() {
    long before = seenCpuNanos;
    seenCpuNanos = watch.cpuNanos();
    return seenCpuNanos < 0 || before < 0 ? -1 : seenCpuNanos - before;
  }
}
