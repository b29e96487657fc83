package dev.malthus.pools;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.pools.internal.Arguments;
import dev.malthus.pools.internal.limiting.Limiter;
import dev.malthus.primitives.AdmissionPolicy;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A semaphore that finds its own size, for a server that may get more calls than it can serve. It
 * admits as many as keep the processors, or whatever else is the bottleneck, busy. The rest wait,
 * and in overload the newest are served while the others time out.
 *
 * <p><b>Kinds.</b> A call may name its kind, such as a route or a method. The limiter learns what
 * each kind costs in CPU time, and lets cheap kinds pass while costly ones wait. It keeps only a
 * kind's hash code, in a table of a fixed size, and a kind that it has not measured does not pass.
 *
 * <p><b>Holders.</b> The limiter observes the thread that acquired, until the permit is closed. So
 * close it when that thread has done its part, even if the call goes on elsewhere. A holder that
 * acquires again gets a permit at once, which stands for nothing. A permit that is dropped without
 * being closed is taken back after a garbage collection, with a warning.
 *
 * <p>A virtual thread has no CPU clock, so the cost of its call is the time that the call takes.
 * Where no thread can be observed, only {@link Builder#maxCallers} applies, and {@link #toString}
 * says so. Until a call has to wait, the limiter starts no thread and takes no sample.
 */
public final class CrLimiter implements AutoCloseable {
  private static final Object UNNAMED = new Object();

  private final String label;
  private final Limiter limiter;
  private final long salt = ThreadLocalRandom.current().nextLong();

  private CrLimiter(Builder builder) {
    String identity = "@" + Integer.toHexString(System.identityHashCode(this));
    label = "CrLimiter" + (builder.name == null ? identity : " " + builder.name);
    limiter = new Limiter(label, builder.maxCallers, builder.policy);
  }

  /** {@return a builder, none of whose settings is required} */
  public static Builder builder() {
    return new Builder();
  }

  /**
   * Admits a call of a kind, unless the time runs out or there are too many callers.
   *
   * @param kind what the call does; equal objects are one kind
   * @param timeout the longest wait; zero or less does not wait
   * @return the permit, or nothing if the call is refused
   * @throws InterruptedException if this thread is interrupted before it gets the permit
   * @throws IllegalStateException if the limiter is closed, or closes during the wait
   */
  public Optional<Permit> tryAcquire(Object kind, Duration timeout) throws InterruptedException {
    long nanos = NANOSECONDS.convert(requireNonNull(timeout, "timeout"));
    return Optional.ofNullable(limiter.acquire(hashOf(kind), nanos));
  }

  /**
   * Admits a call that names no kind, unless the time runs out or there are too many callers.
   *
   * @param timeout the longest wait; zero or less does not wait
   * @return the permit, or nothing if the call is refused
   * @throws InterruptedException if this thread is interrupted before it gets the permit
   * @throws IllegalStateException if the limiter is closed, or closes during the wait
   */
  public Optional<Permit> tryAcquire(Duration timeout) throws InterruptedException {
    return tryAcquire(UNNAMED, timeout);
  }

  /**
   * Admits a call of a kind, waiting if need be.
   *
   * @param kind what the call does; equal objects are one kind
   * @return the permit
   * @throws InterruptedException if this thread is interrupted before it gets the permit
   * @throws RejectedExecutionException if there are too many callers
   * @throws IllegalStateException if the limiter is closed, or closes during the wait
   */
  public Permit acquire(Object kind) throws InterruptedException {
    Permit permit = limiter.acquire(hashOf(kind), Limiter.NEVER);
    if (permit == null) {
      throw new RejectedExecutionException("Too many callers (maxCallers) at " + this);
    }
    return permit;
  }

  /**
   * Admits a call that names no kind, waiting if need be.
   *
   * @return the permit
   * @throws InterruptedException if this thread is interrupted before it gets the permit
   * @throws RejectedExecutionException if there are too many callers
   * @throws IllegalStateException if the limiter is closed, or closes during the wait
   */
  public Permit acquire() throws InterruptedException {
    return acquire(UNNAMED);
  }

  /** Anybody can make a string with the hash code of a cheap route, but not with this one. */
  private int hashOf(Object kind) {
    if (!(requireNonNull(kind, "kind") instanceof String text)) {
      return kind.hashCode();
    }
    long hash = salt;
    for (int index = 0; index < text.length(); index++) {
      hash = (hash ^ (hash >>> 29) ^ text.charAt(index)) * 0x9E3779B97F4A7C15L;
    }
    return (int) (hash >>> 32);
  }

  /** {@return how many calls may hold a permit now, not counting the cheap ones that pass} */
  public int limit() {
    return limiter.limit();
  }

  /** {@return a snapshot of the limiter's counts} */
  public LimiterStats stats() {
    return limiter.stats();
  }

  /**
   * Closes the limiter for good. Callers that wait, now or later, get an {@link
   * IllegalStateException}; holders go on. Closing again does nothing.
   */
  @Override
  public void close() {
    limiter.close();
  }

  @Override
  public String toString() {
    LimiterStats stats = stats();
    String reason = limiter.whyUnrestricted();
    return (label + (limiter.isClosed() ? "[closed, " : "["))
        + (reason == null ? "limit " + stats.limit() : "not adaptive: " + reason)
        + (", in use " + stats.inUse())
        + (", waiting " + stats.callers().waiting())
        + (", refused " + stats.refused() + "]");
  }

  /** The settings of a limiter. A builder is not thread-safe. */
  public static final class Builder {
    /** Absorbs a burst in arrival order, and is still short beside a client's patience. */
    private static final Duration TOLERANCE = Duration.ofMillis(50);

    private @Nullable String name;
    private int maxCallers = Integer.MAX_VALUE;
    private AdmissionPolicy policy = AdmissionPolicy.adaptiveLifo(TOLERANCE);

    private Builder() {}

    /**
     * Names the limiter in messages, thread names and flight recordings.
     *
     * @param name the name
     * @return this builder
     * @throws IllegalArgumentException if {@code name} is blank
     */
    public Builder name(String name) {
      this.name = Arguments.notBlank(name, "name");
      return this;
    }

    /**
     * Bounds the holders plus the waiters, which by default are unbounded. A further call is
     * refused at once. Set it a little below the server's threads, or in overload the waiters can
     * take them all, and leave none for health checks or for new calls. Once a kind has proved
     * cheap, the last eighth of the places is kept for cheap kinds.
     *
     * @param maxCallers the most threads in the limiter
     * @return this builder
     * @throws IllegalArgumentException if {@code maxCallers} is less than 1
     */
    public Builder maxCallers(int maxCallers) {
      this.maxCallers = Arguments.atLeast(1, maxCallers, "maxCallers");
      return this;
    }

    /**
     * Sets the order of waiting calls. The default is {@link AdmissionPolicy#adaptiveLifo}, with a
     * tolerance of 50 ms.
     *
     * @param policy the policy
     * @return this builder
     */
    public Builder policy(AdmissionPolicy policy) {
      this.policy = requireNonNull(policy, "policy");
      return this;
    }

    /** {@return a new limiter} */
    public CrLimiter build() {
      return new CrLimiter(this);
    }
  }
}
