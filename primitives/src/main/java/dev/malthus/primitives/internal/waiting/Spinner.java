package dev.malthus.primitives.internal.waiting;

import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;

/** Counts the threads that spin at one primitive, and learns whether spinning pays there. */
final class Spinner {
  private static final AtomicIntegerFieldUpdater<Spinner> ACTIVE =
      AtomicIntegerFieldUpdater.newUpdater(Spinner.class, "active");

  private final long limitNanos;
  private volatile int active;

  /** Waits since a spin last paid. Racy: a lost update only moves the next probe. */
  private int misses;

  // The last sample of the rate of grants. Racy too: a wrong answer only changes one pause.
  private long sampledAt = System.nanoTime();
  private int sampledGrants;
  private boolean saturated;

  Spinner(Rules rules) {
    this.limitNanos = rules.spinNanos();
  }

  /** Asks to spin. A caller that gets true must call {@link #end}. */
  boolean begin() {
    int spinning = active;
    if (limitNanos == 0 || spinning >= Tuning.MOST_SPINNERS || !Tuning.canSpin()) {
      return false;
    }
    int missed = misses;
    if (missed >= Tuning.MISSES_TOLERATED && missed % Tuning.PROBE_INTERVAL != 0) {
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
    ACTIVE.decrementAndGet(this);
  }

  /** Returns how long a spinner should keep away before its first look at the supply. */
  long firstPause(int grants, long now) {
    if (now - sampledAt > Tuning.SAMPLE_NANOS) {
      saturated = Tuning.isSaturated(sampledGrants, grants, now - sampledAt);
      sampledAt = now;
      sampledGrants = grants;
    }
    return saturated ? Tuning.SATURATED_PAUSE_NANOS : Tuning.FIRST_PAUSE_NANOS;
  }

  /** Notes that the supply was not saturated without the spinner, so keeping away only idled it. */
  void keptAwayInVain() {
    saturated = false;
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
    while (!waiter.isCalled() && hasTimeLeft(began, now) && !wait.isOver()) {
      now = Tuning.pause(now, 0);
    }
    end(waiter.isCalled());
  }

  private void miss() {
    int missed = misses + 1;
    misses = missed < 2 * Tuning.PROBE_INTERVAL ? missed : Tuning.PROBE_INTERVAL;
  }
}
