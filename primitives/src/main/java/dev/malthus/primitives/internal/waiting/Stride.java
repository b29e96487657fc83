package dev.malthus.primitives.internal.waiting;

/**
 * The number of grants that running threads may take between two readings of the clock, which cost
 * more than a short critical section. A stride applies only while a woken or spinning thread keeps
 * releases from dispatching; at other times every release reads the clock.
 */
final class Stride {
  // Written under the guard. Only the time is also read without it.
  private volatile long startNanos = System.nanoTime();
  private int startGrants;
  private int grants;

  int grants() {
    return grants;
  }

  boolean isOverdue() {
    return System.nanoTime() - startNanos > 2 * Tuning.STRIDE_NANOS;
  }

  /** Lengthens the stride step by step while grants are quick, and cuts it at once if not. */
  void restart(int grantsNow) {
    long now = System.nanoTime();
    int made = Math.max(0, Supply.grantsBetween(startGrants, grantsNow));
    long fitting = Tuning.STRIDE_NANOS * made / Math.max(1, now - startNanos);
    grants = (int) Math.min(fitting, Math.min(2 * grants + 1, Tuning.LONGEST_STRIDE));
    startNanos = now;
    startGrants = grantsNow;
  }
}
