package dev.malthus.pools.internal.executor;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The held jobs that running tasks have submitted, and also some that have left. The deepest comes
 * first, because it may have threads that the others may not; among equals, the newest. Its owner
 * serializes all calls.
 */
final class Subtasks {
  /** From this depth on, the {@link ThreadReserve} treats all jobs alike. */
  private static final int DEEPEST = 31;

  /** The jobs of each depth, oldest first. An iterator would need memory. */
  private final List<Deque<Job>> byDepth = new ArrayList<>();

  void add(Job job) {
    int depth = Math.min(job.depth, DEEPEST);
    while (byDepth.size() <= depth) {
      byDepth.add(new ArrayDeque<>());
    }
    byDepth.get(depth).addLast(job);
  }

  @Nullable Job first() {
    for (int depth = byDepth.size() - 1; depth >= 0; depth--) {
      Job job = byDepth.get(depth).peekLast();
      if (job != null) {
        return job;
      }
    }
    return null;
  }

  /** Removes the job that {@link #first} has just returned. */
  void removeFirst(Job first) {
    byDepth.get(Math.min(first.depth, DEEPEST)).removeLast();
  }

  /** Drops the oldest jobs of each depth, as far as they have left. */
  void forgetStarted() {
    for (int depth = 0; depth < byDepth.size(); depth++) {
      Deque<Job> jobs = byDepth.get(depth);
      while (!jobs.isEmpty() && hasLeft(jobs.getFirst())) {
        jobs.removeFirst();
      }
    }
  }

  static boolean hasLeft(Job job) {
    return job.isClaimed() || job.admission != Job.Admission.NONE;
  }
}
