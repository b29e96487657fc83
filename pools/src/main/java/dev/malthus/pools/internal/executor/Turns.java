package dev.malthus.pools.internal.executor;

import java.util.concurrent.atomic.AtomicInteger;

/**
 * Limits how many tasks run at once. A worker needs a turn before it takes a task from the queue,
 * and keeps that turn from one task to the next, so under a backlog a task costs only two reads
 * here. Nothing in this class waits.
 */
final class Turns {
  static final int UNLIMITED = Integer.MAX_VALUE;

  private final AtomicInteger taken = new AtomicInteger();
  private volatile int limit = UNLIMITED;

  boolean tryTake() {
    for (int now = taken.get(); now < limit; now = taken.get()) {
      if (taken.compareAndSet(now, now + 1)) {
        return true;
      }
    }
    return false;
  }

  void giveBack() {
    taken.decrementAndGet();
  }

  boolean hasFree() {
    int most = limit;
    return most == UNLIMITED || taken.get() < most;
  }

  /** Whether the limit has fallen below the turns that are taken. */
  boolean isOverdrawn() {
    int most = limit;
    return most != UNLIMITED && taken.get() > most;
  }

  int taken() {
    return taken.get();
  }

  int limit() {
    return limit;
  }

  void setLimit(int limit) {
    this.limit = limit;
  }
}
