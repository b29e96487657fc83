package dev.malthus.primitives.internal.waiting;

/**
 * Every choice about spinning and napping. These affect speed alone: no wake-up and no bound on a
 * wait depends on their values, beyond the delays that they state.
 */
final class Tuning {
  private static final int PROCESSORS = Runtime.getRuntime().availableProcessors();

  /** Leaves most processors to the threads that the spinners are waiting for. */
  static final int MOST_SPINNERS = Math.max(1, PROCESSORS / 4);

  /** A few futile spins in a row are normal when a holder is preempted; more are a pattern. */
  static final int MISSES_TOLERATED = 4;

  /** While spinning does not pay, one wait in this many checks whether that has changed. */
  static final int PROBE_INTERVAL = 32;

  /** Long enough for a holder to finish a short section with its cache line undisturbed. */
  static final long FIRST_PAUSE_NANOS = 150;

  /** Keeps a spinner's reaction near the cost of the cache misses that its looks cause. */
  static final long LONGEST_PAUSE_NANOS = 300;

  /**
   * A supply is saturated when its grants come closer together than this. Moving its cache lines to
   * a second processor then costs more than that processor adds.
   */
  private static final long SATURATED_NANOS = 1_000;

  /** The first pause at a saturated supply, during which a batch of work can build up. */
  static final long SATURATED_PAUSE_NANOS = 3_000;

  /** How often spinners judge the rate of grants, and so how often that pause can be wasted. */
  static final long SAMPLE_NANOS = 100_000;

  /** The shortest timed sleep that is worth asking for; about one wake-up's delay. */
  static final long FIRST_NAP_NANOS = 50_000;

  /** Bounds how long supply can lie unused if the running threads stop during a nap. */
  static final long LONGEST_NAP_NANOS = 400_000;

  /** With the pauses between them, these tries outlast a guard's holder that is running. */
  static final int GUARD_TRIES = 8;

  /** Naps come only after so many yields, since a crowd that keeps waking starves the holder. */
  static final int GUARD_YIELDS = 4;

  /** The spin hints between two tries at the guard: from a quarter of a microsecond to one. */
  static final int GUARD_PAUSE_HINTS = 24;

  /** Makes the cost of reading the clock vanish even among empty critical sections. */
  static final int LONGEST_STRIDE = 1023;

  /**
   * How long a stride (see {@link Checkpoints}) should take, and so how late a reservation may be
   * noticed.
   */
  static final long STRIDE_NANOS = 50_000;

  private Tuning() {}

  /** Whether another thread can make progress while this one spins. */
  static boolean canSpin() {
    return PROCESSORS > 1 && !Threads.isVirtual(Thread.currentThread());
  }

  /** Whether the grants between two counts, made in the given time, show saturation. */
  static boolean isSaturated(int grantsBefore, int grantsNow, long nanos) {
    return (Supply.grantsBetween(grantsBefore, grantsNow) - 1L) * SATURATED_NANOS > nanos;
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
}
