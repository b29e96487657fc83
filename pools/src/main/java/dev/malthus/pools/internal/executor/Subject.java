package dev.malthus.pools.internal.executor;

import java.util.concurrent.atomic.AtomicLong;

/** A worker as the sampler sees it. */
final class Subject {
  final Thread thread = Thread.currentThread();
  final Probe.Watch watch;

  /** Rises as each task begins and ends, so it is odd during a task, and tells tasks apart. */
  private final AtomicLong phase = new AtomicLong();

  // The sampler's notes on the task that it saw last.
  private long seenPhase;
  private long seenAt;
  private long completedBefore;

  /** Makes the subject for the current thread. */
  Subject(Probe.Watch watch) {
    this.watch = watch;
  }

  void beginTask() {
    phase.setRelease(phase.getPlain() | 1);
  }

  void endTask() {
    phase.setRelease((phase.getPlain() | 1) + 1);
  }

  boolean isInTask() {
    return (phase.get() & 1) == 1;
  }

  /** Notes when the present task was first seen, and how many tasks the pool had completed. */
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
}
