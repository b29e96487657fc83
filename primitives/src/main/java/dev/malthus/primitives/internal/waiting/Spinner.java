package dev.malthus.primitives.internal.waiting;

import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;

/**
 * Decides, for one primitive, whether a thread may spin or yield before it parks, and learns
 * whether either pays there. All of this affects speed alone.
 */
final class Spinner {
  private static final int PROCESSORS = Runtime.getRuntime().availableProcessors();

  /** Leaves most processors to the threads that the spinners are waiting for. */
  static final int MOST_SPINNERS = Math.max(1, PROCESSORS / 4);

  /** Grants that come closer together than this cost less than moving a cache line does. */
  private static final long SATURATED_NANOS = 100;

  /** Leaves the other threads' cache lines undisturbed, and lets a batch of work build up. */
  private static final long PAUSE_NANOS = 1_000;

  /** Enough for the thread that would supply this one to get the processor, if it shares it. */
  static final int MOST_YIELDS = 4;

  /** A yield that lasts this long has given a whole time slice to some busy thread. */
  static final long SLOW_YIELD_NANOS = 1_000_000;

  /**
   * About what a spin saves if it makes a park and an unpark needless, the wake-up's delay
   * included.
   */
  static final int SPIN_GAIN_NANOS = 20_000;

  /** A yield saves less, because it switches threads too. */
  static final int YIELD_GAIN_NANOS = 2_000;

  /** A yield is not wasted while other threads get their grants at this rate. */
  private static final long NANOS_PER_GRANT = 10_000;

  private static final AtomicIntegerFieldUpdater<Spinner> ACTIVE =
      AtomicIntegerFieldUpdater.newUpdater(Spinner.class, "active");

  private final long limitNanos;
  private final boolean yields;
  private volatile int active;

  /** A few futile spins in a row are normal when a holder is preempted; more are a pattern. */
  private final Credit spinCredit = new Credit(100_000);

  /** Enough to outlast a pause of the JVM. */
  private final Credit yieldCredit = new Credit(20_000_000);

  /** When the last slow yield ended, so that yields which overlap are charged once. Racy. */
  private long chargedUntil = System.nanoTime();

  /**
   * If there are as many holders as processors, one of them is waiting for a spinner's. If there is
   * only one, threads that yield would stay awake to compete for what only one of them can use.
   */
  Spinner(Rules rules, int holders) {
    this.yields = rules.spinNanos() > 0 && holders != 1;
    this.limitNanos = holders < PROCESSORS ? rules.spinNanos() : 0;
  }

  /** Whether another thread can make progress while this one spins. */
  static boolean canSpin() {
    return PROCESSORS > 1 && !Threads.isVirtual(Thread.currentThread());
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
    if (!spinCredit.allowsTry()) {
      return false;
    }
    // A spinner that could not leave the count would keep releases from waking anybody, for good.
    // The check takes less time than the first pause, of which it is a part.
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
    spinCredit.add(paid ? SPIN_GAIN_NANOS : -limitNanos);
  }

  boolean isActive() {
    return active > 0;
  }

  /** Asks to yield. A virtual thread never may, because it might not get a carrier back. */
  boolean mayYield() {
    return yields && !Threads.isVirtual(Thread.currentThread()) && yieldCredit.allowsTry();
  }

  /** Accounts for a yield, and tells whether it was quick enough for another to follow. */
  boolean noteYield(long before, long after, int grants) {
    if (after - before < SLOW_YIELD_NANOS) {
      yieldCredit.add(YIELD_GAIN_NANOS);
      return true;
    }
    long lost = Math.min(after - before, after - chargedUntil) - grants * NANOS_PER_GRANT;
    chargedUntil = after;
    yieldCredit.add(-Math.max(0, lost));
    return false;
  }
}
