package dev.malthus.primitives.internal.waiting;

import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.concurrent.locks.LockSupport;

/**
 * The small internal lock around a gate's bookkeeping. It is a leaf: its holder takes no other
 * lock, never sleeps and runs no user code. It is neither reentrant nor interruptible.
 *
 * <p>It keeps no line. A thread that finds it held for more than a moment, which means that the
 * holder has lost its processor, yields its own, and later naps between tries. So nobody waits for
 * another sleeper to be scheduled, there is no wake-up to lose, and taking it allocates nothing.
 */
public final class Guard {
  private static final AtomicLongFieldUpdater<Guard> HELD =
      AtomicLongFieldUpdater.newUpdater(Guard.class, "held");

  // A queue takes its guards on every operation, so each needs a cache line of its own.
  @SuppressWarnings("unused")
  private long before1, before2, before3, before4, before5, before6;

  /** One while held. Writing zero unlocks too, and unlike a call cannot overflow the stack. */
  public volatile long held;

  @SuppressWarnings("unused")
  private long after1, after2, after3, after4, after5, after6;

  /** Takes the guard. */
  public void lock() {
    if (!HELD.compareAndSet(this, 0, 1)) {
      lockContended();
    }
  }

  /** Releases the guard without the fence of a volatile write, which nobody's wake-up needs. */
  public void unlock() {
    HELD.lazySet(this, 0);
  }

  @SuppressWarnings("ThreadPriorityCheck") // The yield affects speed alone.
  private void lockContended() {
    // A virtual thread that left its carrier here might never get one back, and it may owe a
    // wake-up or hold the user's lock. The holder needs no carrier, so the wait always ends.
    boolean virtual = Threads.isVirtual(Thread.currentThread());
    long nap = Tuning.FIRST_NAP_NANOS;
    for (int tries = 1; held != 0 || !HELD.compareAndSet(this, 0, 1); tries++) {
      boolean outlasted = !virtual && tries % Tuning.GUARD_TRIES == 0;
      if (virtual || (!outlasted && Tuning.canSpin())) {
        for (int hint = 0; hint < Tuning.GUARD_PAUSE_HINTS; hint++) {
          Thread.onSpinWait();
        }
      } else {
        Thread.yield();
      }
      if (outlasted && tries > Tuning.GUARD_YIELDS * Tuning.GUARD_TRIES) {
        // An interrupted thread only yields. Its flag must stay set, because the holder reads it
        // to decide whether this thread's wait ends with a grant.
        LockSupport.parkNanos(nap);
        nap = Math.min(2 * nap, Tuning.LONGEST_NAP_NANOS);
      }
    }
  }
}
