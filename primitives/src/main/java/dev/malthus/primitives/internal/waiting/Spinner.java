package dev.malthus.primitives.internal.waiting;

import dev.malthus.primitives.internal.runtime.StackProbe;
import dev.malthus.primitives.internal.runtime.Threads;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;

/**
 * Decides, for one primitive, whether a thread may spin before it parks, and learns whether that
 * pays there. All of this affects speed alone.
 */
final class Spinner {
  private static final int PROCESSORS = Runtime.getRuntime().availableProcessors();

  /** Leaves most processors to the threads that the spinners are waiting for. */
  static final int MOST_SPINNERS = Math.max(1, PROCESSORS / 4);

  /** A change of hands between distant processors: a cache line goes there and back. */
  private static final long SATURATED_NANOS = 400;

  /** Less than that, so that slow changes of hands end in a spin, which notices saturation. */
  private static final long POLLING_NANOS = 250;

  /** Leaves the other threads' cache lines undisturbed, and lets a batch of work build up. */
  private static final long PAUSE_NANOS = 1_000;

  /**
   * About what a spin saves if it makes a park and an unpark needless, the wake-up's delay
   * included.
   */
  static final int SPIN_GAIN_NANOS = 20_000;

  /** A few futile spins in a row are normal when a holder is preempted; more are a pattern. */
  private static final int MOST_CREDIT_NANOS = 100_000;

  /** Each wait pays this much off a debt, so trying again costs a few percent of a parked wait. */
  static final int REPAYMENT_NANOS = 200;

  /** At a lock waits are rare, since most threads sleep, and one runs alone until another spins. */
  static final int REPAYMENT_AT_LOCK_NANOS = 1_000;

  private static final AtomicIntegerFieldUpdater<Spinner> ACTIVE =
      AtomicIntegerFieldUpdater.newUpdater(Spinner.class, "active");

  private final long limitNanos;
  private final int repaymentNanos;
  private volatile int active;

  /** The time that spins have saved, less what they have wasted. A lost update does no harm. */
  private int creditNanos;

  /** If there are as many holders as processors, one of them is waiting for a spinner's. */
  Spinner(Rules rules, int holders) {
    this.limitNanos = holders < PROCESSORS ? rules.spinNanos() : 0;
    this.repaymentNanos = holders == 1 ? REPAYMENT_AT_LOCK_NANOS : REPAYMENT_NANOS;
  }

  /** Whether another thread can make progress while this one spins. */
  static boolean canSpin() {
    return PROCESSORS > 1 && !Threads.isVirtual(Thread.currentThread());
  }

  /** How long a thread may poll a lock without pausing. It need not ask, and is not counted. */
  static long pollingNanos(Rules rules) {
    return rules.barging() && canSpin() ? Math.min(rules.spinNanos(), POLLING_NANOS) : 0;
  }

  /** Whether one thread alone gets more done at a lock than two would. */
  static boolean isSaturated(int grants, long nanos) {
    return (grants - 1L) * SATURATED_NANOS > nanos;
  }

  /** Asks to spin. A caller that gets true must call {@link #end}. */
  boolean begin() {
    int spinning = active;
    if (limitNanos == 0 || spinning >= MOST_SPINNERS || !canSpin()) {
      return false;
    }
    if (creditNanos < 0) {
      creditNanos += repaymentNanos;
      return false;
    }
    // A spinner that could not leave the count would keep releases from waking anybody, for good.
    StackProbe.require();
    return ACTIVE.compareAndSet(this, spinning, spinning + 1);
  }

  /** Busy-waits for a moment, and returns the time afterwards. It touches no shared memory. */
  static long pause(long from) {
    long now;
    do {
      Thread.onSpinWait();
      now = System.nanoTime();
    } while (now - from < PAUSE_NANOS);
    return now;
  }

  /** Whether a spin that has lasted this long may go on. */
  boolean hasTimeLeft(long spentNanos) {
    return spentNanos < limitNanos;
  }

  void end(boolean paid) {
    ACTIVE.decrementAndGet(this);
    long sum = creditNanos + (paid ? SPIN_GAIN_NANOS : -limitNanos);
    creditNanos = (int) Math.max(-MOST_CREDIT_NANOS, Math.min(sum, MOST_CREDIT_NANOS));
  }

  boolean isActive() {
    return active > 0;
  }
}
