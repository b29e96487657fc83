package dev.malthus.pools.internal.executor;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.WaitStats;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;

/**
 * Counts the tasks that a pool has admitted and not finished, and bounds that count by the most
 * threads plus the queue's capacity. A bound on the queue alone would reject a task while an idle
 * worker was still waking up to take the one before, or while tasks were held back.
 */
final class Room {
  private final int queueCapacity;
  private final IntSupplier maxThreads;
  private final AtomicInteger unfinished = new AtomicInteger();

  /** One permit for each further task that fits. With an unbounded queue it is never acquired. */
  private final CrSemaphore places;

  private volatile boolean closed;

  /** The permits that exist in all. Guarded by this object's monitor. */
  private int bound;

  Room(IntSupplier maxThreads, int queueCapacity, AdmissionPolicy submitterPolicy) {
    this.queueCapacity = queueCapacity;
    this.maxThreads = maxThreads;
    this.bound = wantedBound();
    this.places = new CrSemaphore(bound, submitterPolicy);
  }

  /** Admits a task if there is room now. */
  boolean tryAdmit() {
    try {
      return countIf(!isBounded() || places.tryAcquire());
    } catch (IllegalStateException shutDown) {
      return false;
    }
  }

  /** Admits a task unless the time runs out or {@link #close} comes first. */
  boolean tryAdmit(long nanos) throws InterruptedException {
    try {
      return countIf(!isBounded() || places.tryAcquire(nanos, NANOSECONDS));
    } catch (IllegalStateException shutDown) {
      return false;
    }
  }

  /** Admits a task although the pool is full. Later ones wait until that excess has gone. */
  boolean admitBeyondBound() {
    if (isBounded()) {
      places.reducePermits(1);
    }
    return countIf(true);
  }

  /** Notes that an admitted task has ended, or will never run. */
  void retire() {
    // The count falls first, or the submitter who gets the room might start a needless thread.
    unfinished.decrementAndGet();
    if (isBounded()) {
      places.release();
    }
  }

  /** Follows a change of the most threads. */
  void resize() {
    int growth;
    synchronized (this) {
      growth = wantedBound() - bound;
      bound += growth;
      places.reducePermits(Math.max(0, -growth));
    }
    places.release(Math.max(0, growth));
  }

  /** Notes that the pool has shut down, and turns away the submitters who wait for room. */
  void close() {
    closed = true;
    places.close();
  }

  boolean isClosed() {
    return closed;
  }

  int unfinished() {
    return unfinished.get();
  }

  int queueCapacity() {
    return queueCapacity;
  }

  boolean isBounded() {
    return queueCapacity != Integer.MAX_VALUE;
  }

  WaitStats submitterStats() {
    return places.stats();
  }

  private boolean countIf(boolean admitted) {
    if (admitted) {
      unfinished.incrementAndGet();
    }
    return admitted;
  }

  private int wantedBound() {
    return (int) Math.min(Integer.MAX_VALUE, (long) maxThreads.getAsInt() + queueCapacity);
  }
}
