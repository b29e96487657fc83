package dev.malthus.pools.internal.executor;

import dev.malthus.pools.internal.restriction.ObservedThread;
import org.jspecify.annotations.Nullable;

/** What a pool knows of one of its threads. */
final class Worker {
  /** A worker's place in its {@link Workers}. It only ever moves down this list. */
  enum Standing {
    /** Its thread is being made or started, which may fail. */
    STARTING,
    /** Its thread has started. */
    LIVE,
    /** It has left, or its thread could not be started. */
    GONE
  }

  // Guarded by the monitor of its pool's Workers.
  Standing standing = Standing.STARTING;
  boolean isSuccessor;
  @Nullable Thread thread;
  @Nullable Worker previous;
  @Nullable Worker next;

  // Used by the worker's own thread, once that has started.
  @Nullable Job nextJob;
  @Nullable Job runningJob;
  @Nullable Job endedJob;

  // Written likewise, and read by others.
  volatile boolean busy;
  volatile @Nullable ObservedThread observed;

  // Guarded by this object's monitor, so that a nudge never interrupts a task.
  private @Nullable Thread sleeper;
  private boolean nudged;

  /** Has the worker look at its pool again, now if it is asleep, or else before it next sleeps. */
  synchronized void nudge() {
    nudged = true;
    if (sleeper != null) {
      interrupt(sleeper);
    }
  }

  /** Does not throw, so that one thread's class cannot keep the others from being interrupted. */
  static void interrupt(Thread thread) {
    try {
      thread.interrupt();
    } catch (RuntimeException refused) {
      // The JDK's pool also goes on when a security manager refuses.
    }
  }

  /** Returns false if the worker has been nudged since it last woke, and so must not sleep. */
  synchronized boolean beginSleep() {
    if (!nudged) {
      sleeper = Thread.currentThread();
    }
    return !nudged;
  }

  synchronized void endSleep() {
    sleeper = null;
    nudged = false;
  }
}
