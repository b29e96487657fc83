package dev.malthus.primitives;

/**
 * How many grants running threads may take between two readings of the clock, which cost more than
 * a short critical section. It applies only while a scout or a spinner keeps releases from
 * dispatching; at other times every grant or release reads the clock.
 */
final class Stride {
  /** Makes the cost of a reading vanish even among empty critical sections. */
  private static final int LONGEST = 1023;

  /** How long a stride should take, and so how late a reservation may be noticed. */
  private static final long AIM_NANOS = 50_000;

  // Written under the guard. Only the time is also read without it.
  private volatile long startNanos = System.nanoTime();
  private int startGrants;
  private int grants;

  int grants() {
    return grants;
  }

  boolean isOverdue() {
    return System.nanoTime() - startNanos > 2 * AIM_NANOS;
  }

  /** Lengthens the stride step by step while grants are quick, and cuts it at once if not. */
  void restart(int grantsNow) {
    long now = System.nanoTime();
    long fitting = AIM_NANOS * Math.max(0, grantsNow - startGrants) / Math.max(1, now - startNanos);
    grants = (int) Math.min(fitting, Math.min(2 * grants + 1, LONGEST));
    startNanos = now;
    startGrants = grantsNow;
  }
}
