package dev.malthus.pools;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.WaitStats;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Counts the tasks that an elastic pool has admitted and not finished, and bounds that count by the
 * most threads plus the queue's capacity. A bound on the queue alone would reject a task while an
 * idle worker was still waking up to take the one before.
 */
final class Workload {
  static final int UNBOUNDED = Integer.MAX_VALUE;

  private final int queueCapacity;
  private final AtomicInteger unfinished = new AtomicInteger();

  /** One permit for each further task that fits; only ever closed if the queue is unbounded. */
  private final CrSemaphore room;

  Workload(int maxThreads, int queueCapacity, AdmissionPolicy submitterPolicy) {
    this.queueCapacity = queueCapacity;
    this.room = new CrSemaphore(bound(maxThreads), submitterPolicy);
  }

  /** Admits a task if there is room now. */
  boolean tryAdmit() {
    try {
      return countIf(isBounded() ? room.tryAcquire() : !room.isClosed());
    } catch (IllegalStateException closed) {
      return false;
    }
  }

  /** Admits a task unless the time runs out or {@link #close} comes first. */
  boolean tryAdmit(long nanos) throws InterruptedException {
    try {
      return countIf(isBounded() ? room.tryAcquire(nanos, NANOSECONDS) : !room.isClosed());
    } catch (IllegalStateException closed) {
      return false;
    }
  }

  /** Admits a task beyond the bound; later ones wait until that excess has gone. */
  void admitOnCredit() {
    if (isBounded()) {
      room.reducePermits(1);
    }
    unfinished.incrementAndGet();
  }

  /** Notes that an admitted task has ended or was taken out of the queue. */
  void retire() {
    // The count falls first, or the submitter who gets the room might start a needless thread.
    unfinished.decrementAndGet();
    if (isBounded()) {
      room.release();
    }
  }

  void resize(int oldMaxThreads, int newMaxThreads) {
    int growth = bound(newMaxThreads) - bound(oldMaxThreads);
    if (growth > 0) {
      room.release(growth);
    } else {
      room.reducePermits(-growth);
    }
  }

  /** Turns away the submitters who wait for room, and later ones. */
  void close() {
    room.close();
  }

  int unfinished() {
    return unfinished.get();
  }

  int queueCapacity() {
    return queueCapacity;
  }

  WaitStats submitterStats() {
    return room.stats();
  }

  private boolean countIf(boolean admitted) {
    if (admitted) {
      unfinished.incrementAndGet();
    }
    return admitted;
  }

  private boolean isBounded() {
    return queueCapacity != UNBOUNDED;
  }

  private int bound(int maxThreads) {
    return (int) Math.min(Integer.MAX_VALUE, (long) maxThreads + queueCapacity);
  }
}
