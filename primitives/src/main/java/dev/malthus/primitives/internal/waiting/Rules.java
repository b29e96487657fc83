package dev.malthus.primitives.internal.waiting;

/**
 * The settings of an admission policy, in the form that the engine reads. Times are in nanoseconds.
 *
 * @param appendProbability the chance that a new waiter goes to the tail of the line
 * @param hasPatience whether the eldest waiter ever becomes due
 * @param patienceNanos how long a waiter must have been the eldest to be due
 * @param patienceOvertakes how many grants must have passed it meanwhile
 * @param barging whether running threads may pass waiters
 * @param spinNanos the longest spin
 * @param toleranceNanos how long the eldest may have waited for arrival order to apply, or {@link
 *     #NO_TOLERANCE}
 */
public record Rules(
    double appendProbability,
    boolean hasPatience,
    long patienceNanos,
    int patienceOvertakes,
    boolean barging,
    long spinNanos,
    long toleranceNanos) {
  /** The tolerance of a policy that does not adapt its order to the eldest's wait. */
  public static final long NO_TOLERANCE = -1;

  /** {@return whether nobody ever passes an earlier arrival} */
  public boolean isStrictFifo() {
    return appendProbability == 1 && !barging;
  }

  boolean respectsDeadlines() {
    return hasPatience && toleranceNanos == NO_TOLERANCE;
  }
}
