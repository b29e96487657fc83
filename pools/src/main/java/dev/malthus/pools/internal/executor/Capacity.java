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
final class Capacity {
  @SuppressWarnings({"unused", "serial"})
  private static final class Count extends AtomicInteger {
    private long pad1, pad2, pad3, pad4, pad5, pad6, pad7;
  }

  private final int queueCapacity;
  private final IntSupplier maxThreads;

  // Submitters write one of these and workers the other, so neither takes the other's cache line.
  private final Count admitted = new Count();
  private final Count retired = new Count();

  /** One permit for each further task that fits. With an unbounded queue it is never acquired. */
  private final CrSemaphore places;

  private volatile boolean closed;

  /** The permits that exist in all. Guarded by this object's monitor. */
  private int bound;

  Capacity(IntSupplier maxThreads, int queueCapacity, AdmissionPolicy submitterPolicy) {
    this.queueCapacity = queueCapacity;
    this.maxThreads = maxThreads;
    this.bound = wantedBound();
    this.places = new CrSemaphore(bound, submitterPolicy);
  }

  /** Admits a task if there is room now. */
  boolean tryAdmit() {
    try {
      return !isBounded() || places.tryAcquire();
    } catch (IllegalStateException shutDown) {
      return false;
    }
  }

  /** Admits a task unless the time runs out or {@link #close} comes first. */
  boolean tryAdmit(long nanos) throws InterruptedException {
    try {
      return !isBounded() || places.tryAcquire(nanos, NANOSECONDS);
    } catch (IllegalStateException shutDown) {
      return false;
    }
  }

  /** Admits a task although the pool is full. Later ones wait until that excess has gone. */
  boolean admitBeyondBound() {
    if (isBounded()) {
      places.reducePermits(1);
    }
    return true;
  }

  /** Counts a job that has been admitted, unless that has been done. */
  void count(Job job) {
    if (!job.counted) {
      admitted.incrementAndGet();
      job.counted = true;
    }
  }

  /** Notes that an admitted task has ended, or will never run. */
  void retire() {
    // The count falls first, or the submitter who gets the room might start a needless thread.
    retired.incrementAndGet();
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

  /** Notes that the pool has shut down, and turns away the submitters who wait for capacity. */
  void close() {
    closed = true;
    places.close();
  }

  boolean isClosed() {
    return closed;
  }

  /** In a race this errs on the high side. */
  int unfinished() {
    int ended = retired.get();
    return admitted.get() - ended;
  }

  int maxThreads() {
    return maxThreads.getAsInt();
  }

  /** Whether less is left than a quarter of the bound, or than half of the threads. */
  boolean isNearlyFull() {
    return isBounded()
        && wantedBound() - unfinished() < Math.max(wantedBound() / 4, maxThreads() / 2);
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

  private int wantedBound() {
    return (int) Math.min(Integer.MAX_VALUE, (long) maxThreads.getAsInt() + queueCapacity);
  }
}
