package dev.malthus.pools.internal.restriction;

import java.util.concurrent.atomic.AtomicInteger;

/** Counts the permits of running tasks against a limit that moves. Nothing here waits. */
public final class ConcurrencyLimit {
  /** The limit that restricts nothing. */
  public static final int UNLIMITED = Integer.MAX_VALUE;

  private final AtomicInteger taken = new AtomicInteger();
  private volatile int limit = UNLIMITED;

  /** Takes a permit if fewer than the given number are taken, whatever the limit is. */
  public boolean tryAcquire(int most) {
    for (int now = taken.get(); now < most; now = taken.get()) {
      if (taken.compareAndSet(now, now + 1)) {
        return true;
      }
    }
    return false;
  }

  public void release() {
    taken.decrementAndGet();
  }

  public int taken() {
    return taken.get();
  }

  public int limit() {
    return limit;
  }

  /** Moves the limit. Tasks that run beyond it go on. */
  public void setLimit(int limit) {
    this.limit = limit;
  }
}
