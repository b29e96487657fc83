package dev.malthus.primitives;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.function.Supplier;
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

  private static final VarHandle COUNT = Handles.find(MethodHandles.lookup(), "count", long.class);
  private static final VarHandle KNOWN_BOUND =
      Handles.find(MethodHandles.lookup(), "knownBound", long.class);

  /** The mutex without McscrLock's owner, whose upkeep would cost as much as the transfer. */
  private final LockGate mutex;

  /** The thread that runs user code under the mutex, and so may come to use the queue again. */
  private @Nullable Thread visitor;

  // The other end reads this object's gate fields on every operation. The unused fields keep the
  // two that change on every operation on a cache line of their own.
  @SuppressWarnings("unused")
  private long before1, before2, before3, before4, before5, before6, before7;

  /** Written under the mutex. */
  private volatile long count;

  /** Read with acquire and written with release, by any thread. */
  @SuppressWarnings("unused")
  private long knownBound;

  @SuppressWarnings("unused")
  private long after1, after2, after3, after4, after5, after6, after7;

  QueueEnd(AdmissionPolicy policy, WaitSite site) {
    super(policy, site);
    // The policy orders the wait for supply. Turns at the mutex are brief and always bounded.
    mutex = new LockGate(AdmissionPolicy.mostlyLifo().withSpin(policy.spin()), site.blocker());
  }

  /** The count that this end may reach, given the other end's count now. */
  abstract long bound();

  final long count() {
    return count;
  }

  /**
   * Makes transfers take effect. The mutex is held, and the fence in its release puts this write
   * before the caller's look for waiters at the other end.
   */
  final void advance(int elements) {
    COUNT.setRelease(this, count + elements);
  }

  /** If this returns false, there was no supply at some instant of the call. */
  final boolean hasSupply() {
    long passed = count;
    if (passed < (long) KNOWN_BOUND.getAcquire(this)) {
      return true;
    }
    long bound = bound();
    if (passed >= bound) {
      return false;
    }
    KNOWN_BOUND.setRelease(this, bound); // A racing older value only costs another look.
    return true;
  }

  final void lock() {
    if (mutex.tryAcquire(1, null) == null) {
      refuseVisitor();
      OutOfLine.contend(mutex, 1, null, Wait.Mode.UNINTERRUPTIBLE, 0);
    }
  }

  final void unlock() {
    mutex.release();
  }

  /** Returns what a reader finds under the mutex. */
  final <T extends @Nullable Object> T read(Supplier<T> reader) {
    if (isVisitor()) {
      return reader.get();
    }
    lock();
    try {
      return reader.get();
    } finally {
      unlock();
    }
  }

  /**
   * Runs user code while the mutex is held. The guard comes before the mutex, so a visitor must not
   * reach this end's dispatcher.
   */
  final void visit(Runnable userCode) {
    visitor = Thread.currentThread();
    try {
      userCode.run();
    } finally {
      visitor = null;
    }
  }

  final boolean isVisitor() {
    return visitor == Thread.currentThread(); // Racy, but only this thread writes itself there.
  }

  final void refuseVisitor() {
    if (isVisitor()) {
      throw new IllegalStateException("the target of drainTo must not remove from the queue");
    }
  }

  /** Whether the mutex's holder may transfer one element without passing the given checkpoint. */
  final boolean mayTransfer(long limit) {
    return isBefore(grants(), limit) && hasSupply();
  }

  /** What an attempt returns when {@link #mayTransfer} says no. */
  final @Nullable Object refusal(long limit) {
    return isBefore(grants(), limit) ? null : BARRED;
  }

  @Override
  final int available() {
    long passed = count; // Before the bound, so that a race errs on the high side.
    return (int) Math.min(bound() - passed, Integer.MAX_VALUE);
  }

  @Override
  final int grants() {
    return (int) count;
  }
}
