package dev.malthus.primitives;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The small internal lock around a gate's bookkeeping. The paper lets the mutex protect its own
 * passive list, but then a waiter that times out could not unlink itself while the mutex is held.
 * Not reentrant, not interruptible, and never held around user code.
 */
final class Guard {
  /*
   * The state is null when free, HELD when held, and otherwise the top of a stack of sleepers that
   * ends in HELD. Unlocking takes the whole stack and wakes its top; each sleeper wakes the one
   * below before it tries again. A thread can only push itself while the guard is held, so there is
   * always an unlock still to come that will see it.
   */

  /** Outlasts a running holder, which needs the guard for well under a microsecond. */
  private static final int SPINS = 128;

  private static final Sleeper HELD = new Sleeper(null, null);
  private static final VarHandle STATE =
      Handles.find(MethodHandles.lookup(), "state", Sleeper.class);

  private volatile @Nullable Sleeper state;

  void lock() {
    if (!STATE.compareAndSet(this, null, HELD)) {
      lockContended();
    }
  }

  void unlock() {
    wake((Sleeper) STATE.getAndSet(this, null));
  }

  private void lockContended() {
    int spins = Spinner.canSpin() ? SPINS : 0;
    while (true) {
      Sleeper top = state;
      if (top == null) {
        if (STATE.compareAndSet(this, null, HELD)) {
          return;
        }
      } else if (spins > 0) {
        spins--;
        Thread.onSpinWait();
      } else {
        sleepOn(top);
      }
    }
  }

  private void sleepOn(Sleeper top) {
    Sleeper self;
    try {
      self = new Sleeper(Thread.currentThread(), top);
    } catch (OutOfMemoryError tryAgain) {
      return; // The caller may be in line, or owe a wake-up, so it cannot leave.
    }
    if (!STATE.compareAndSet(this, top, self)) {
      return;
    }
    boolean interrupted = false;
    while (!self.woken) {
      LockSupport.park(this);
      interrupted |= Thread.interrupted();
    }
    wake(self.below);
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private static void wake(@Nullable Sleeper sleeper) {
    if (sleeper != null && sleeper != HELD) {
      sleeper.woken = true;
      LockSupport.unpark(sleeper.thread);
    }
  }

  private static final class Sleeper {
    final @Nullable Thread thread;
    final @Nullable Sleeper below;
    volatile boolean woken;

    Sleeper(@Nullable Thread thread, @Nullable Sleeper below) {
      this.thread = thread;
      this.below = below;
    }
  }
}
