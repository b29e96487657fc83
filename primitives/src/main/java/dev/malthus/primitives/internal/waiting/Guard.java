package dev.malthus.primitives.internal.waiting;

import dev.malthus.primitives.internal.runtime.Threads;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.concurrent.locks.LockSupport;

/**
 * The small internal lock around a wait list. It is a leaf: its holder takes no other lock, never
 * sleeps and runs no user code. It is neither reentrant nor interruptible.
 *
 * <p>It keeps no line. A thread that finds it held for more than a moment, which means that the
 * holder has lost its processor, yields its own, and later sleeps between tries. So nobody waits
 * for another sleeper to be scheduled, there is no wake-up to lose, and it allocates nothing.
 */
final class Guard {
  /** With a pause after each, these tries outlast a holder that is running. */
  private static final int SPINS = 8;

  /** The spin hints between two tries: from a quarter of a microsecond to one. */
  private static final int PAUSE_HINTS = 24;

  /** Sleeps come only after some yields, since a crowd that keeps waking starves the holder. */
  private static final int YIELDS = 4;

  /** A few wake-ups' delay. */
  private static final long SLEEP_NANOS = 200_000;

  private static final AtomicIntegerFieldUpdater<Guard> HELD =
      AtomicIntegerFieldUpdater.newUpdater(Guard.class, "held");

  /** One while held. Writing zero unlocks, and unlike a call cannot overflow the stack. */
  volatile int held;

  @SuppressWarnings("ThreadPriorityCheck") // The yield affects speed alone.
  void lock() {
    for (long tries = 0; held != 0 || !HELD.compareAndSet(this, 0, 1); tries++) {
      // A virtual thread that left its carrier here might never get one back, and it may owe a
      // wake-up or hold the user's lock. The holder needs no carrier, so the wait always ends.
      if (Threads.isVirtual(Thread.currentThread()) || (tries < SPINS && Spinner.canSpin())) {
        for (int hint = 0; hint < PAUSE_HINTS; hint++) {
          Thread.onSpinWait();
        }
      } else {
        Thread.yield();
        if (tries >= SPINS + YIELDS) {
          // This returns at once if the thread is interrupted. The flag must stay set, because the
          // holder reads it to decide whether this thread's wait ends with a grant.
          LockSupport.parkNanos(SLEEP_NANOS);
        }
      }
    }
  }
}
