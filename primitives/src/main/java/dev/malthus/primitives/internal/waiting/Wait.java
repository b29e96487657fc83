package dev.malthus.primitives.internal.waiting;

import dev.malthus.primitives.internal.runtime.Threads;
import dev.malthus.primitives.internal.waiting.Waiter.State;
import java.util.Objects;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * One call's time in line, from its own thread's side: how it sleeps, answers a wake-up and gives
 * up. Everything that it needs is allocated by the constructor, before any state changes.
 */
public final class Wait implements ForkJoinPool.ManagedBlocker {
  /** What, besides a grant, ends a wait. */
  public enum Mode {
    UNINTERRUPTIBLE,
    INTERRUPTIBLE,
    /** Interruptible too. */
    TIMED
  }

  final Waiter waiter;
  private final Dispatcher dispatcher;
  private final WaitSite site;
  private final Mode mode;
  private final long timeoutNanos;

  /** Whether the flag can be read without clearing it, so that other threads see it too. */
  private final boolean showsInterrupt;

  private long start;
  private @Nullable LongWaitEvent event;

  /** The state in which the thread is about to park. */
  private State asleep = State.WAITING;

  /** Whether an interrupt has come that the thread's flag no longer shows. */
  private boolean owesInterrupt;

  /** Makes a wait in a gate's line. */
  Wait(Dispatcher dispatcher, int amount, @Nullable Object item, Mode mode, long nanos) {
    this.dispatcher = dispatcher;
    this.site = dispatcher.site;
    this.mode = mode;
    this.timeoutNanos = nanos;
    this.showsInterrupt = showsInterrupt(mode);
    long deadline = mode == Mode.TIMED && site.timeoutIsFailure() ? nanos : Waiter.NO_DEADLINE;
    this.waiter = new Waiter(amount, item, showsInterrupt, deadline);
  }

  /** Makes a wait for a signal, which comes before the given wait and shares its waiter. */
  Wait(Wait forLock, WaitSite site, Mode mode, long nanos) {
    this.dispatcher = forLock.dispatcher;
    this.site = site;
    this.mode = mode;
    this.timeoutNanos = Math.max(0, nanos);
    this.showsInterrupt = showsInterrupt(mode);
    this.waiter = forLock.waiter;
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
  public static void sleepThroughInterrupt(long nanos) {
    boolean interrupted = Thread.interrupted();
    LockSupport.parkNanos(nanos);
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** Joins the line. Returns what the request took, or the outcome that says why it did not. */
  Object acquire(long startNanos) {
    begin(startNanos);
    return awaitOutcome(/* inLine= */ false);
  }

  /** Starts the clock. This cannot fail, so it may follow a change of state. */
  void begin(long startNanos) {
    start = startNanos;
    event = site.beginEvent();
  }

  /** However this ends, the waiter has left the line. */
  Object awaitOutcome(boolean inLine) {
    try {
      if (!inLine) {
        dispatcher.enqueue(waiter);
        if (!dispatcher.rules.barging()) {
          spinForHandOver(dispatcher.spinner);
        }
      }
      while (!waiter.isFinished()) {
        step();
      }
    } catch (Throwable unwinding) {
      dispatcher.giveUp(waiter, Outcome.UNWOUND);
      if (waiter.item == Outcome.UNWOUND) {
        waiter.collect();
        end();
        throw unwinding;
      }
      // Another outcome came first. It may be a grant, which only this thread can use.
    }
    end();
    Object result = waiter.collect();
    record(result instanceof Outcome outcome ? outcome : Outcome.GRANTED);
    return result;
  }

  private void step() {
    State state = waiter.state;
    if (isOver()) {
      dispatcher.giveUp(waiter, reasonToGiveUp());
    } else if (state == State.WOKEN) {
      dispatcher.compete(waiter);
    } else if (state == State.TIMING) {
      parkAtMost(Waiter.FIRST_GRACE_NANOS, state);
      dispatcher.stopTiming(waiter);
    } else if (state == State.WAITING) {
      park(state);
      if (waiter.state == state && dispatcher.needsDispatch()) {
        dispatcher.dispatch(); // A releaser that had no stack left may have unparked it for this.
      }
    }
  }

  /** Without barging, a thread spins on its own waiter, as at an MCS lock. */
  void spinForHandOver(Spinner spinner) {
    if (spinner.begin()) {
      long now = System.nanoTime();
      long began = now;
      while (!waiter.isFinished() && spinner.hasTimeLeft(now - began) && !isOver()) {
        Thread.onSpinWait();
        now = System.nanoTime();
      }
      spinner.end(waiter.isFinished());
    }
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
  void park(State state) {
    asleep = state;
    if (mode != Mode.TIMED
        && site.compensatesForkJoin()
        && Thread.currentThread() instanceof ForkJoinWorkerThread) {
      try {
        ForkJoinPool.managedBlock(this); // Lets the pool start a spare worker meanwhile.
        return;
      } catch (InterruptedException poolHasStopped) {
        owesInterrupt = true; // The pool may never set the flag, so this is the only notice.
      } catch (RuntimeException | VirtualMachineError | LinkageError noSpare) {
        // The pool cannot have another thread. The waiter is listed, so it waits regardless.
      }
      if (isInterrupted()) {
        return;
      }
    }
    parkAtMost(Long.MAX_VALUE, state);
  }

  @Override
  public boolean isReleasable() {
    return waiter.state != asleep || isInterrupted();
  }

  @Override
  public boolean block() {
    parkAtMost(Long.MAX_VALUE, asleep);
    return true;
  }

  private void parkAtMost(long nanos, State state) {
    long limit = mode == Mode.TIMED ? Math.min(nanos, remainingNanos()) : nanos;
    if (mode == Mode.UNINTERRUPTIBLE) {
      owesInterrupt |= Thread.interrupted(); // Or the park would return at once.
    }
    // Whatever else parks this thread, such as a class loader, may swallow an unpark that was meant
    // for this wait. So nothing that could park comes between the last look and the park.
    if (waiter.state != state) {
      return;
    }
    site.countPark();
    if (limit == Long.MAX_VALUE) {
      LockSupport.park(site.blocker());
    } else {
      LockSupport.parkNanos(site.blocker(), limit);
    }
  }

  /** Records a wait that has ended. */
  void record(Outcome outcome) {
    site.recordWait(System.nanoTime() - start, event, outcome);
  }

  /** Gives back an interrupt that the wait had to take from the thread's flag. */
  void end() {
    if (owesInterrupt) {
      Thread.currentThread().interrupt();
    }
  }

  private static boolean showsInterrupt(Mode mode) {
    return mode != Mode.UNINTERRUPTIBLE && Threads.showsInterrupts(Thread.currentThread());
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
}
