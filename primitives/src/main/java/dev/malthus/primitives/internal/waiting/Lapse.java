package dev.malthus.primitives.internal.waiting;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * The time limit on waiting for a virtual thread to answer a wake-up. A platform thread always gets
 * a processor in the end. A virtual one needs a carrier, and every carrier may be pinned by a
 * thread that wants the very supply that is being kept for it.
 */
final class Lapse {
  /** Far above the delay of a scheduler that has a carrier, and short for those who wait behind. */
  private static final long FIRST_GRACE_NANOS = 10_000_000;

  /** Limits what a waiter that can run only at the wrong times costs the others. */
  private static final int MOST_DOUBLINGS = 3;

  private Lapse() {}

  /** Whether a woken waiter has had its time. A waiter that was merely slow gets twice as long. */
  static boolean hasLapsed(Waiter woken) {
    return woken.virtual
        && !woken.isOfCurrentThread()
        && System.nanoTime() - woken.wokenAt >= FIRST_GRACE_NANOS << woken.lapses;
  }

  static void count(Waiter lapsed) {
    lapsed.lapses = (byte) Math.min(lapsed.lapses + 1, MOST_DOUBLINGS);
  }

  /**
   * Runs an action after the first grace, on the JDK's shared timer thread, for the case that all
   * other threads are asleep by then. Returns false if there was no memory or stack to arrange it.
   */
  static boolean setAlarm(Runnable action) {
    try {
      CompletableFuture.delayedExecutor(FIRST_GRACE_NANOS, TimeUnit.NANOSECONDS, Runnable::run)
          .execute(action);
      return true;
    } catch (RuntimeException | VirtualMachineError | LinkageError noAlarm) {
      return false;
    }
  }
}
