package dev.malthus.primitives.internal.waiting;

import java.util.Objects;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** How one call sleeps: its deadline and its answer to interrupts. Confined to its thread. */
public final class Wait {
  /** What, besides a grant, ends a wait. */
  public enum Mode {
    UNINTERRUPTIBLE,
    INTERRUPTIBLE,
    /** Interruptible too. */
    TIMED
  }

  private final WaitSite site;
  private final Mode mode;
  private final long timeoutNanos;

  /** Whether the flag can be read without clearing it, so that other threads see it too. */
  private final boolean showsInterrupt;

  private long start;
  private @Nullable LongWaitEvent event;

  /** Whether an interrupt has come that the thread's flag no longer shows. */
  private boolean owesInterrupt;

  Wait(WaitSite site, Mode mode, long timeoutNanos) {
    this.site = site;
    this.mode = mode;
    this.timeoutNanos = Math.max(0, timeoutNanos);
    this.showsInterrupt =
        mode != Mode.UNINTERRUPTIBLE && Threads.showsInterrupts(Thread.currentThread());
  }

  /** Converts a timeout, and names the unit if that is null. */
  public static long toNanos(long timeout, TimeUnit unit) {
    return Objects.requireNonNull(unit, "unit is null").toNanos(timeout);
  }

  /** Clears the interrupt flag, and throws if it was set. */
  public static void throwIfInterrupted() throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
  }

  /** Parks for at most the given time, even if the interrupt flag is set, and keeps the flag. */
  public static void napThroughInterrupt(long nanos) {
    boolean interrupted = Thread.interrupted();
    LockSupport.parkNanos(nanos);
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Makes this call's place in a gate's line. */
  Waiter newWaiter(int amount, @Nullable Object item) {
    boolean refusable = mode == Mode.TIMED && site.timeoutIsFailure();
    long timeout = refusable ? timeoutNanos : Waiter.NO_DEADLINE;
    return new Waiter(Waiter.State.WAITING, amount, item, showsInterrupt, timeout);
  }

  /** Starts the clock. This cannot fail, so it may follow a change of state. */
  void begin() {
    start = System.nanoTime();
    event = site.beginEvent();
  }

  /** Whether the caller should give up. */
  boolean isOver() {
    return isInterrupted() || (mode == Mode.TIMED && remainingNanos() <= 0);
  }

  /** Why a wait that {@linkplain #isOver is over} ends. */
  Outcome reasonToGiveUp() {
    return isInterrupted() ? Outcome.INTERRUPTED : Outcome.TIMED_OUT;
  }

  /** Parks once, unless the waiter has left the given state. May return for no reason. */
  void park(Waiter waiter, Waiter.State asleep) {
    if (mode != Mode.TIMED
        && site.compensatesForkJoin()
        && Thread.currentThread() instanceof ForkJoinWorkerThread) {
      parkManaged(waiter, asleep);
    } else {
      parkAtMost(Long.MAX_VALUE, waiter, asleep);
    }
  }

  /** Does the same for a limited time, where {@code Long.MAX_VALUE} is no limit. */
  void parkAtMost(long nanos, Waiter waiter, Waiter.State asleep) {
    long limit = mode == Mode.TIMED ? Math.min(nanos, remainingNanos()) : nanos;
    if (mode == Mode.UNINTERRUPTIBLE) {
      owesInterrupt |= Thread.interrupted(); // Or the park would return at once.
    }
    // Whatever else parks this thread, such as a class loader, may swallow an unpark that was meant
    // for this wait. So nothing that could park comes between the last look and the park.
    if (waiter.state != asleep) {
      return;
    }
    site.countPark();
    if (limit == Long.MAX_VALUE) {
      LockSupport.park(site.blocker());
    } else {
      LockSupport.parkNanos(site.blocker(), limit);
    }
  }

  /** Records a wait in line that has ended. */
  void record(Outcome outcome) {
    site.recordWait(System.nanoTime() - start, event, outcome);
  }

  /** Gives back an interrupt that the wait had to take from the thread's flag. */
  void end() {
    if (owesInterrupt) {
      Thread.currentThread().interrupt();
    }
  }

  private boolean isInterrupted() {
    if (showsInterrupt) {
      return owesInterrupt || Thread.currentThread().isInterrupted();
    }
    if (mode == Mode.UNINTERRUPTIBLE) {
      return false;
    }
    owesInterrupt |= Thread.interrupted();
    return owesInterrupt;
  }

  private long remainingNanos() {
    return timeoutNanos - (System.nanoTime() - start);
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
              parkAtMost(Long.MAX_VALUE, waiter, asleep);
              return true;
            }
          });
      return;
    } catch (InterruptedException poolHasStopped) {
      owesInterrupt = true; // The pool may never set the flag, so this is the only notice.
    } catch (RuntimeException | VirtualMachineError noSpare) {
      // The pool cannot have another thread. The waiter is listed, so it waits regardless.
    }
    if (!isInterrupted()) {
      parkAtMost(Long.MAX_VALUE, waiter, asleep);
    }
  }
}
