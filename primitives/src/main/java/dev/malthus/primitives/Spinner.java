package dev.malthus.primitives;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.invoke.VarHandle;

/** The spin policy of one primitive: who may spin, for how long, and whether it still pays. */
final class Spinner {
  private static final int PROCESSORS = Runtime.getRuntime().availableProcessors();

  /** Leaves most processors to the threads that the spinners are waiting for. */
  private static final int MOST_SPINNERS = Math.max(1, PROCESSORS / 4);

  /** A few futile spins in a row are normal when a holder is preempted; more are a pattern. */
  private static final int MISSES_TOLERATED = 4;

  /** While spinning does not pay, one wait in this many checks whether that has changed. */
  private static final int PROBE_INTERVAL = 32;

  private static final MethodHandle IS_VIRTUAL = findIsVirtual();
  private static final VarHandle ACTIVE = Handles.find(MethodHandles.lookup(), "active", int.class);

  private final long limitNanos;
  private volatile int active;

  /** Waits since a spin last paid. Racy: a lost update only moves the next probe. */
  private int misses;

  Spinner(AdmissionPolicy policy) {
    this.limitNanos = policy.spinNanos;
  }

  /** Whether another thread can make progress while this one spins. */
  static boolean canSpin() {
    try {
      return PROCESSORS > 1 && !(boolean) IS_VIRTUAL.invokeExact(Thread.currentThread());
    } catch (RuntimeException | Error e) {
      throw e;
    } catch (Throwable impossible) {
      throw new AssertionError(impossible);
    }
  }

  /** Asks to spin. A caller that gets true must call {@link #end}. */
  boolean begin() {
    int spinning = active;
    if (limitNanos == 0 || spinning >= MOST_SPINNERS || !canSpin()) {
      return false;
    }
    int missed = misses;
    if (missed >= MISSES_TOLERATED && missed % PROBE_INTERVAL != 0) {
      miss();
      return false;
    }
    return ACTIVE.compareAndSet(this, spinning, spinning + 1);
  }

  void end(boolean paid) {
    if (paid) {
      misses = 0;
    } else {
      miss();
    }
    ACTIVE.getAndAdd(this, -1);
  }

  boolean isActive() {
    return active > 0;
  }

  /** Whether a spin that began at the given time may go on. */
  boolean hasTimeLeft(long began, long now) {
    return now - began < limitNanos;
  }

  /** Spins, if allowed, until the waiter is woken or finished. */
  void spinUntilCalled(Waiter waiter, Wait wait) {
    if (!begin()) {
      return;
    }
    long began = System.nanoTime();
    long now = began;
    while (!isCalled(waiter) && hasTimeLeft(began, now) && !wait.isOver()) {
      Thread.onSpinWait();
      now = System.nanoTime();
    }
    end(isCalled(waiter));
  }

  /** Busy-waits without touching shared memory, and returns the time afterwards. */
  static long pause(long from, long nanos) {
    long now;
    do {
      Thread.onSpinWait();
      now = System.nanoTime();
    } while (now - from < nanos);
    return now;
  }

  private static boolean isCalled(Waiter waiter) {
    Waiter.State state = waiter.state;
    return state != Waiter.State.ON_HOLD && state != Waiter.State.WAITING;
  }

  private void miss() {
    int missed = misses + 1;
    misses = missed < 2 * PROBE_INTERVAL ? missed : PROBE_INTERVAL;
  }

  /** {@code Thread.isVirtual} exists from JDK 21, and this library also runs on 17. */
  private static MethodHandle findIsVirtual() {
    try {
      return MethodHandles.publicLookup()
          .findVirtual(Thread.class, "isVirtual", MethodType.methodType(boolean.class));
    } catch (ReflectiveOperationException beforeVirtualThreads) {
      return MethodHandles.dropArguments(
          MethodHandles.constant(boolean.class, false), 0, Thread.class);
    }
  }
}
