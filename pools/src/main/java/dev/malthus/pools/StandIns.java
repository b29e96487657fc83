package dev.malthus.pools;

import dev.malthus.primitives.McscrLock;
import java.util.HashSet;
import java.util.Set;
import java.util.concurrent.locks.Condition;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The threads of an elastic pool that have ceased to be workers, but run a queued task because no
 * worker could be started for it. {@code ThreadPoolExecutor} does not know of them, so termination
 * and {@code shutdownNow} consult this class too.
 */
final class StandIns {
  private final McscrLock lock = new McscrLock();
  private final Condition allLeft = lock.newCondition();

  // Guarded by the lock.
  private final Set<Thread> threads = new HashSet<>();
  private boolean stopped;

  /**
   * Takes a task for the current thread, which is a stand-in until it calls {@link #leave}. That is
   * one step, so whoever finds the pool terminated and no stand-in can rely on it.
   */
  @Nullable Runnable enter(Supplier<@Nullable Runnable> tasks) {
    lock.lock();
    try {
      Runnable task = stopped ? null : tasks.get();
      if (task != null) {
        // An interrupt so far was meant for an idle worker, or left by an earlier task.
        Thread.interrupted();
        threads.add(Thread.currentThread());
      }
      return task;
    } finally {
      lock.unlock();
    }
  }

  void leave() {
    lock.lock();
    try {
      threads.remove(Thread.currentThread());
      if (threads.isEmpty()) {
        allLeft.signalAll();
      }
    } finally {
      lock.unlock();
    }
  }

  /** Interrupts the stand-ins, and allows no more. */
  void stop() {
    lock.lock();
    try {
      stopped = true;
      threads.forEach(Thread::interrupt);
    } finally {
      lock.unlock();
    }
  }

  int count() {
    lock.lock();
    try {
      return threads.size();
    } finally {
      lock.unlock();
    }
  }

  boolean awaitNone(long nanos) throws InterruptedException {
    lock.lock();
    try {
      long left = nanos;
      while (!threads.isEmpty() && left > 0) {
        left = allLeft.awaitNanos(left);
      }
      return threads.isEmpty();
    } finally {
      lock.unlock();
    }
  }
}
