package dev.malthus.primitives;

import java.util.Objects;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** How one call sleeps: its deadline and its answer to interrupts. Confined to its thread. */
final class Wait {
  enum Mode {
    UNINTERRUPTIBLE,
    INTERRUPTIBLE,
    /** Interruptible too. */
    TIMED
  }

  private final WaitSite site;
  private final Mode mode;
  private final long timeoutNanos;
  private final long start = System.nanoTime();
  private final @Nullable LongWaitEvent event;

  /** An uninterruptible wait must clear the flag to be able to park, and owes it back. */
  private boolean owesInterrupt;

  Wait(WaitSite site, Mode mode, long timeoutNanos) {
    this.site = site;
    this.mode = mode;
    this.timeoutNanos = Math.max(0, timeoutNanos);
    this.event = site.beginEvent();
  }

  static long toNanos(long timeout, TimeUnit unit) {
    return Objects.requireNonNull(unit, "unit is null").toNanos(timeout);
  }

  /** Clears the interrupt flag, and throws if it was set. */
  static void throwIfInterrupted() throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
  }

  boolean isInterruptible() {
    return mode != Mode.UNINTERRUPTIBLE;
  }

  /** Leaves the flag set, so that a thread about to make a grant can see it too. */
  boolean isInterrupted() {
    return isInterruptible() && Thread.currentThread().isInterrupted();
  }

  /** Whether the caller should give up. */
  boolean isOver() {
    return isInterrupted() || (mode == Mode.TIMED && remainingNanos() <= 0);
  }

  private long elapsedNanos() {
    return System.nanoTime() - start;
  }

  long remainingNanos() {
    return timeoutNanos - elapsedNanos();
  }

  /** Parks once, unless the waiter has left the given state. May return for no reason. */
  void park(Waiter waiter, Waiter.State asleep) {
    if (mode != Mode.TIMED
        && site.compensatesForkJoin()
        && Thread.currentThread() instanceof ForkJoinWorkerThread) {
      parkManaged(waiter, asleep);
    } else if (waiter.state == asleep) {
      parkOnce();
    }
  }

  /** Parks for at most the given time. */
  void nap(long nanos) {
    beforePark();
    LockSupport.parkNanos(
        site.blocker(), mode == Mode.TIMED ? Math.min(nanos, remainingNanos()) : nanos);
  }

  /** Ends a wait in line: gives back an interrupt that it had to hide, and records it. */
  void end(boolean granted) {
    if (owesInterrupt) {
      Thread.currentThread().interrupt();
    }
    try {
      site.recordWait(elapsedNanos(), event, granted);
    } catch (OutOfMemoryError unrecorded) {
      // The caller may hold a grant by now, and must get to know.
    }
  }

  private void parkOnce() {
    if (mode == Mode.TIMED) {
      nap(Long.MAX_VALUE);
    } else {
      beforePark();
      LockSupport.park(site.blocker());
    }
  }

  private void beforePark() {
    site.countPark();
    if (!isInterruptible()) {
      owesInterrupt |= Thread.interrupted();
    }
  }

  /** Lets the thread's pool start a spare worker while this one sleeps. */
  private void parkManaged(Waiter waiter, Waiter.State asleep) {
    try {
      ForkJoinPool.managedBlock(
          new ForkJoinPool.ManagedBlocker() {
            @Override
            public boolean isReleasable() {
              return waiter.state != asleep || isInterrupted();
            }

            @Override
            public boolean block() {
              while (!isReleasable()) {
                parkOnce();
              }
              return true;
            }
          });
    } catch (RuntimeException | InterruptedException | OutOfMemoryError noSpare) {
      // The pool is stopping, or cannot have another thread. The waiter is listed, so it waits
      // regardless; a stopping pool interrupts its workers by itself.
      if (waiter.state == asleep) {
        parkOnce();
      }
    }
  }
}
