package dev.malthus.pools.internal.lending;

import dev.malthus.pools.internal.Daemons;
import dev.malthus.pools.internal.Log;
import java.lang.ref.WeakReference;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The real clock and real threads. One thread sleeps until the alarm and runs the rounds, and each
 * chore gets a thread that ends with it. Pools share no thread, so none can delay another.
 */
public final class DaemonBackground implements Background {
  /** A round fails only for want of memory, which takes a while to come back. */
  private static final long RETRY_NANOS = 100_000_000;

  private final long origin = System.nanoTime();
  private final AtomicLong alarm = new AtomicLong(NEVER);
  private final String prefix;
  private final String failureMessage;
  private volatile @Nullable Thread timer;
  private volatile boolean stopped;

  /** The context class loader of the pool's builder, which user code sees. */
  private final WeakReference<ClassLoader> loader =
      new WeakReference<>(Thread.currentThread().getContextClassLoader());

  /** Keeps that loader alive until the pool is closed. */
  @SuppressWarnings("UnusedVariable")
  private volatile @Nullable ClassLoader keptLoader = loader.get();

  public DaemonBackground(@Nullable String poolName) {
    prefix = poolName == null ? "malthus-pool" : poolName;
    failureMessage = "Background work of " + prefix + " failed";
  }

  @Override
  public long now() {
    return System.nanoTime() - origin;
  }

  @Override
  public long random(long bound) {
    return ThreadLocalRandom.current().nextLong(bound + 1);
  }

  @Override
  public void start(Runnable round) {
    Thread thread = Daemons.newThread(prefix + "-upkeep", () -> runRounds(round));
    timer = thread;
    thread.start();
  }

  private void runRounds(Runnable round) {
    while (!stopped) {
      long due = alarm.get();
      long left = due - now();
      if (left <= 0) {
        alarm.set(NEVER);
        if (!runLogged(round)) {
          wakeAt(now() + RETRY_NANOS);
        }
      } else if (due == NEVER) {
        LockSupport.park(this);
      } else {
        LockSupport.parkNanos(this, left);
      }
      // A stray interrupt would keep this thread from ever parking again.
      Thread.interrupted();
    }
  }

  @Override
  public void wakeAt(long time) {
    Thread sleeper = timer;
    if (sleeper == null) {
      return;
    }
    for (long set = alarm.get(); time < set; set = alarm.get()) {
      if (alarm.compareAndSet(set, time)) {
        LockSupport.unpark(sleeper);
        return;
      }
    }
  }

  @Override
  public void execute(String role, Runnable chore) {
    try {
      Daemons.newThread(prefix + "-" + role, () -> runChore(chore)).start();
    } catch (RuntimeException | Error noThread) {
      // The chore owns resources or room, which would be lost if it never ran.
      Log.warn(failureMessage, noThread);
      runChore(chore);
    }
  }

  private void runChore(Runnable chore) {
    Thread thread = Thread.currentThread();
    ClassLoader own = thread.getContextClassLoader();
    thread.setContextClassLoader(loader.get());
    try {
      runLogged(chore);
    } finally {
      thread.setContextClassLoader(own);
    }
  }

  private boolean runLogged(Runnable work) {
    try {
      work.run();
      return true;
    } catch (RuntimeException | Error failure) {
      Log.warn(failureMessage, failure);
      return false;
    }
  }

  @Override
  public void stop() {
    stopped = true;
    keptLoader = null;
    LockSupport.unpark(timer);
  }
}
