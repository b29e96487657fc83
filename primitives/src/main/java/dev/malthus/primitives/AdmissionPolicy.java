package dev.malthus.primitives;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.primitives.internal.waiting.Rules;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * An immutable rule for which waiting thread goes next.
 *
 * <p><b>Order.</b> A new waiter goes to the head of the line or, with the {@linkplain
 * #withAppendProbability append probability}, to its tail. Grants come from the head.
 *
 * <p><b>The bound.</b> The eldest waiter is the one that arrived first. When, since becoming the
 * eldest, it has been overtaken the {@linkplain #withPatience patience}'s number of times
 * <i>and</i> the patience's time has passed, it is <i>due</i>: the next grant is reserved for it,
 * and nobody may take that grant, the {@code try} methods included. A thread that finds k others
 * waiting is therefore served within k + 1 such rounds, plus scheduling delay, whatever arrives
 * later.
 *
 * <p><b>Deadlines.</b> A policy with patience also looks after timed calls for a lock, permits, a
 * lease or room in a queue, so that they are not refused where arrival order would serve them. Once
 * such a call has waited for an eighth of its timeout, sleeping threads are woken in arrival order.
 * Once it has waited for half, the eldest is due at once, round after round, until that call has
 * left the line. A timed {@code poll} or {@code await} has no such effect, because its timeout is
 * no failure, and {@link #adaptiveLifo} disregards deadlines.
 */
public final class AdmissionPolicy {
  /** The paper's figure: rare enough to keep the hot set small. */
  private static final double DEFAULT_APPEND_PROBABILITY = 0.001;

  /** A promotion wakes a cold thread; this keeps their cost to a few percent at any rate. */
  private static final Duration DEFAULT_PATIENCE_TIME = Duration.ofMillis(4);

  /** Keeps the order mostly LIFO when grants are further apart than the patience time. */
  private static final int DEFAULT_PATIENCE_OVERTAKES = 4;

  /** About the cost of parking and being woken, beyond which spinning cannot pay. */
  private static final Duration DEFAULT_SPIN = Duration.ofNanos(20_000);

  private static final AdmissionPolicy MOSTLY_LIFO =
      new AdmissionPolicy(
          DEFAULT_APPEND_PROBABILITY,
          true,
          DEFAULT_PATIENCE_TIME,
          DEFAULT_PATIENCE_OVERTAKES,
          true,
          DEFAULT_SPIN,
          null);
  private static final AdmissionPolicy FIFO =
      MOSTLY_LIFO.withAppendProbability(1).withBarging(false);
  private static final AdmissionPolicy LIFO =
      MOSTLY_LIFO.withAppendProbability(0).withoutPatience();

  private final double appendProbability;
  private final boolean hasPatience;
  private final Duration patienceTime;
  private final int patienceOvertakes;
  private final boolean barging;
  private final Duration spin;
  private final @Nullable Duration tolerance;

  /** The same settings for the engine, with each time saturated at Long.MAX_VALUE nanoseconds. */
  final Rules rules;

  private AdmissionPolicy(
      double appendProbability,
      boolean hasPatience,
      Duration patienceTime,
      int patienceOvertakes,
      boolean barging,
      Duration spin,
      @Nullable Duration tolerance) {
    this.appendProbability = appendProbability;
    this.hasPatience = hasPatience;
    this.patienceTime = patienceTime;
    this.patienceOvertakes = patienceOvertakes;
    this.barging = barging;
    this.spin = spin;
    this.tolerance = tolerance;
    this.rules =
        new Rules(
            appendProbability,
            hasPatience,
            NANOSECONDS.convert(patienceTime),
            patienceOvertakes,
            barging,
            NANOSECONDS.convert(spin),
            tolerance == null ? Rules.NO_TOLERANCE : NANOSECONDS.convert(tolerance));
  }

  /**
   * Returns the default policy: one waiter in 1,000 is appended, the patience is 4 ms and 4
   * overtakes, and barging is on.
   *
   * @return the default policy
   */
  public static AdmissionPolicy mostlyLifo() {
    return MOSTLY_LIFO;
  }

  /**
   * Returns strict arrival order: every waiter is appended and nobody barges. Each grant then goes
   * to a sleeping thread, which is slow when threads outnumber cores. The policy keeps the default
   * patience, which matters only once a {@code with} method allows overtaking.
   *
   * @return the first-in, first-out policy
   */
  public static AdmissionPolicy fifo() {
    return FIFO;
  }

  /**
   * Returns the policy that always prefers the newest waiter and has no patience. It <b>can
   * starve</b> a waiter, so use it only where waiters are interchangeable.
   *
   * @return the last-in, first-out policy
   */
  public static AdmissionPolicy lifo() {
    return LIFO;
  }

  /**
   * Returns the policy for a gate in front of an open stream of requests, which may be overloaded.
   * Sleeping threads are served in arrival order while the eldest has waited for less than the
   * tolerance, which keeps the longest waits short. Beyond that they are served newest first, so
   * that most callers are still served promptly while the rest time out. The other settings, and so
   * the bound, are those of {@link #mostlyLifo()}, but timeouts do not affect the order.
   *
   * @param tolerance the wait that counts as a sign of overload; a few times the usual hold
   * @return the adaptive policy
   * @throws IllegalArgumentException if the tolerance is negative
   */
  public static AdmissionPolicy adaptiveLifo(Duration tolerance) {
    requireNotNegative(tolerance, "tolerance");
    return new AdmissionPolicy(
        DEFAULT_APPEND_PROBABILITY,
        true,
        DEFAULT_PATIENCE_TIME,
        DEFAULT_PATIENCE_OVERTAKES,
        true,
        DEFAULT_SPIN,
        tolerance);
  }

  /**
   * Returns a copy with another chance that a new waiter goes to the tail of the line.
   *
   * @param probability from 0 (always the head) to 1 (always the tail)
   * @return the changed copy
   * @throws IllegalArgumentException if the probability is not between 0 and 1
   */
  public AdmissionPolicy withAppendProbability(double probability) {
    if (!(probability >= 0 && probability <= 1)) {
      throw new IllegalArgumentException(
          "append probability must be between 0 and 1: " + probability);
    }
    double withoutNegativeZero = Math.abs(probability);
    return new AdmissionPolicy(
        withoutNegativeZero,
        hasPatience,
        patienceTime,
        patienceOvertakes,
        barging,
        spin,
        tolerance);
  }

  /**
   * Returns a copy in which the eldest waiter is due once both limits are reached.
   *
   * @param time how long a waiter must have been the eldest; zero leaves only the count
   * @param overtakes how many grants must have gone to others since; zero leaves only the time
   * @return the changed copy
   * @throws IllegalArgumentException if either limit is negative
   */
  public AdmissionPolicy withPatience(Duration time, int overtakes) {
    requireNotNegative(time, "patience time");
    if (overtakes < 0) {
      throw new IllegalArgumentException("overtakes must not be negative: " + overtakes);
    }
    return new AdmissionPolicy(appendProbability, true, time, overtakes, barging, spin, tolerance);
  }

  /**
   * Returns a copy in which no waiter is ever due, which gives up the bound and the care for
   * deadlines.
   *
   * @return the changed copy
   */
  public AdmissionPolicy withoutPatience() {
    return new AdmissionPolicy(
        appendProbability, false, Duration.ZERO, 0, barging, spin, tolerance);
  }

  /**
   * Returns a copy that allows or forbids barging. With barging, a running thread may take what is
   * free while a waiter is still waking up. Without it, each release is handed straight to a
   * waiter, and not even the {@code try} methods get in between.
   *
   * @param barging whether running threads may pass waiters
   * @return the changed copy
   */
  public AdmissionPolicy withBarging(boolean barging) {
    return new AdmissionPolicy(
        appendProbability, hasPatience, patienceTime, patienceOvertakes, barging, spin, tolerance);
  }

  /**
   * Returns a copy with another limit on spinning before a thread parks. Whatever the limit, few
   * threads spin at once for more than a moment, spinning is mostly skipped while it does not pay,
   * and no thread spins for a signal, on a single processor, or if it is virtual. A platform thread
   * may also yield a few times before it parks.
   *
   * @param spin the longest spin, which may be exceeded by about a microsecond; zero turns spinning
   *     and yielding off
   * @return the changed copy
   * @throws IllegalArgumentException if the duration is negative
   */
  public AdmissionPolicy withSpin(Duration spin) {
    requireNotNegative(spin, "spin");
    return new AdmissionPolicy(
        appendProbability, hasPatience, patienceTime, patienceOvertakes, barging, spin, tolerance);
  }

  /** {@return the chance that a new waiter goes to the tail of the line} */
  public double appendProbability() {
    return appendProbability;
  }

  /** {@return whether the eldest waiter ever becomes due} */
  public boolean hasPatience() {
    return hasPatience;
  }

  /** {@return the time part of the patience, or zero if there is no patience} */
  public Duration patienceTime() {
    return patienceTime;
  }

  /** {@return the count part of the patience, or zero if there is no patience} */
  public int patienceOvertakes() {
    return patienceOvertakes;
  }

  /** {@return whether running threads may pass waiters} */
  public boolean barging() {
    return barging;
  }

  /** {@return the longest that a thread spins before it parks} */
  public Duration spin() {
    return spin;
  }

  /** {@return the tolerance of a policy that comes from {@link #adaptiveLifo}, or else nothing} */
  public Optional<Duration> tolerance() {
    return Optional.ofNullable(tolerance);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof AdmissionPolicy that
        && appendProbability == that.appendProbability
        && hasPatience == that.hasPatience
        && patienceTime.equals(that.patienceTime)
        && patienceOvertakes == that.patienceOvertakes
        && barging == that.barging
        && spin.equals(that.spin)
        && Objects.equals(tolerance, that.tolerance);
  }

  @Override
  public int hashCode() {
    return Objects.hash(
        appendProbability, hasPatience, patienceTime, patienceOvertakes, barging, spin, tolerance);
  }

  @Override
  public String toString() {
    String patience =
        hasPatience ? patienceTime + " and " + patienceOvertakes + " overtakes" : "none";
    String adaptive = tolerance == null ? "" : ", tolerance=" + tolerance;
    return "AdmissionPolicy[append=%s, patience=%s, barging=%s, spin=%s%s]"
        .formatted(appendProbability, patience, barging, spin, adaptive);
  }

  /** Returns the rules of a policy that a caller has passed under the given name. */
  static Rules rulesOf(AdmissionPolicy policy, String name) {
    if (policy == null) {
      throw new NullPointerException(name + " is null");
    }
    return policy.rules;
  }

  private static void requireNotNegative(Duration duration, String name) {
    if (Objects.requireNonNull(duration, () -> name + " is null").isNegative()) {
      throw new IllegalArgumentException(name + " must not be negative: " + duration);
    }
  }
}
