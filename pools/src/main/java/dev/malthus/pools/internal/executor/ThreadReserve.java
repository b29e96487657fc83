package dev.malthus.pools.internal.executor;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

/**
 * Keeps some threads for subtasks after tasks have been held back. Holding back makes tasks start
 * together that would have run one after another. If each then waited for a subtask, they could
 * fill every thread. So they leave an eighth of the threads, their subtasks leave half of those,
 * and so on. It reads no clock, and its owner serializes the methods that change it.
 */
final class ThreadReserve {
  /** Tasks that wait for each other may need every thread, so the reserve opens after this long. */
  static final long PATIENCE_NANOS = MILLISECONDS.toNanos(500);

  /** While subtasks alone start, their parents may be polling for a task that is still queued. */
  static final long LENDING_NANOS = 2 * PATIENCE_NANOS;

  private enum State {
    /** Nothing has been held back lately, so the pool is as a plain one. */
    OFF,
    KEPT,
    /** Any task may have the reserved threads, but subtasks come first. */
    OPEN
  }

  private volatile State state = State.OFF;

  /** Whether a task has started since the last update, and when an update last found that. */
  private boolean moved;

  private long movedAt;

  // The same for the tasks that start in order.
  private boolean movedInOrder;
  private long movedInOrderAt;

  /** The reserved threads that any task may have. */
  private volatile int lent;

  /** The tasks that have started since the reserve was last needed. */
  private int startsSinceNeeded;

  /** Returns how many threads may be in use once a task at this depth of nesting has started. */
  int threadsFor(int depth, int maxThreads) {
    return state == State.KEPT
        ? maxThreads - Math.max(0, (size(maxThreads) >> Math.min(depth, 31)) - lent)
        : maxThreads;
  }

  /** Whether so many threads are in use that subtasks go ahead of other tasks. */
  boolean prefersSubtasks(int threadsInUse, int maxThreads) {
    return state != State.OFF && threadsInUse >= maxThreads - size(maxThreads);
  }

  /** Whether there is nothing to do when the limit holds a task back. */
  boolean isKept() {
    return state == State.KEPT;
  }

  /** Notes that the limit holds a task back. */
  void keep() {
    state = State.KEPT;
    startsSinceNeeded = 0;
    lent = 0;
    moved = movedInOrder = true;
  }

  /** Notes that a subtask has ended before its parent. Any thread may; a race loses one note. */
  void noteNesting() {
    startsSinceNeeded = 0;
  }

  /**
   * Notes a start from the queue. The reserve ends once the pool has turned over twice without it.
   */
  void noteStart(int maxThreads, boolean inOrder) {
    moved = true;
    movedInOrder |= inOrder;
    startsSinceNeeded++;
    if (startsSinceNeeded >= 2L * maxThreads) {
      state = State.OFF;
    }
  }

  /** Follows the passing of time. */
  @SuppressWarnings("NonAtomicVolatileUpdate")
  void update(long now) {
    if (movedInOrder || now - movedInOrderAt >= LENDING_NANOS) {
      lent += movedInOrder ? 0 : 1;
      movedInOrder = false;
      movedInOrderAt = now;
    }
    if (moved) {
      moved = false;
      movedAt = now;
    } else if (state == State.KEPT && now - movedAt >= PATIENCE_NANOS) {
      state = State.OPEN;
    }
  }

  private static int size(int maxThreads) {
    return Math.min(maxThreads / 8 + 1, maxThreads - 1);
  }
}
