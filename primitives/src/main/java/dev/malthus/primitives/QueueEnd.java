package dev.malthus.primitives;

import java.util.concurrent.atomic.AtomicLongArray;
import org.jspecify.annotations.Nullable;

/**
 * One end of a queue: a supply of room for producers, or of elements for consumers. Threads take
 * turns at an end under its mutex, and the two ends share no lock.
 */
abstract class QueueEnd extends Gate {
  /*
   * Each end counts the elements that have passed it, and may run up to a bound set by the other
   * end's count. An operation takes effect when its count is written. The bound only grows, so an
   * end remembers it and reads the other's cache line only on catching up with it.
   */

  // Two adjacent slots with 128 bytes on either side, so that the ends share no cache line.
  private static final int COUNT = 16;
  private static final int KNOWN_BOUND = 17;
  private static final int SLOTS = 34;

  final McscrLock mutex;
  private final AtomicLongArray counters = new AtomicLongArray(SLOTS);

  QueueEnd(AdmissionPolicy policy, WaitSite site) {
    super(policy, site);
    // The policy orders the wait for supply. Turns at the mutex are brief and always bounded.
    mutex = new McscrLock(AdmissionPolicy.mostlyLifo().withSpin(policy.spin()));
  }

  /** The count that this end may reach, given the other end's count now. */
  abstract long bound();

  /** Moves one element through this end. The mutex is held and there is supply. */
  abstract Object transfer(@Nullable Object item);

  final long count() {
    return counters.get(COUNT);
  }

  /** Makes transfers take effect. The mutex is held. */
  final void advance(int elements) {
    counters.set(COUNT, count() + elements);
  }

  /** If this returns false, there was no supply at some instant of the call. */
  final boolean hasSupply() {
    long count = count();
    if (count < counters.getAcquire(KNOWN_BOUND)) {
      return true;
    }
    long bound = bound();
    if (count >= bound) {
      return false;
    }
    counters.setRelease(KNOWN_BOUND, bound); // A racing older value only costs another look.
    return true;
  }

  @Override
  final int available() {
    long count = count(); // Before the bound, so that a race errs on the high side.
    return (int) Math.min(bound() - count, Integer.MAX_VALUE);
  }

  @Override
  final int grants() {
    return (int) count();
  }

  @Override
  final @Nullable Object attempt(int amount, @Nullable Object item, long limit) {
    if (!hasSupply()) {
      return null;
    }
    mutex.lock();
    try {
      if (!hasSupply()) {
        return null;
      }
      if (!isBefore(grants(), limit)) {
        return BARRED;
      }
      Object result = transfer(item);
      advance(1);
      return result;
    } finally {
      mutex.unlock();
    }
  }
}
