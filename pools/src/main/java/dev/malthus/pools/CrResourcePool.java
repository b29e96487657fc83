package dev.malthus.pools;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.pools.internal.Arguments;
import dev.malthus.pools.internal.lending.Background;
import dev.malthus.pools.internal.lending.DaemonBackground;
import dev.malthus.pools.internal.lending.Lender;
import dev.malthus.pools.internal.lending.Settings;
import dev.malthus.pools.internal.lending.WatchedLease;
import dev.malthus.primitives.AdmissionPolicy;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A blocking pool of costly objects, such as database connections.
 *
 * <pre>{@code
 * CrResourcePool<Session> pool =
 *     CrResourcePool.builder(Session::open).maxSize(8).destroyer(Session::close).build();
 * try (Lease<Session> lease = pool.acquire(Duration.ofSeconds(1))) {
 *   lease.get().send(request);
 * }
 * }</pre>
 *
 * <p>Resources are created on demand, and the one returned most recently is lent first. Borrowers
 * who find all lent are admitted by an {@link AdmissionPolicy}, within its bound. Borrowing an idle
 * resource takes no lock and allocates only the lease.
 *
 * <p>That order has one exception. Once borrowers have collided in the pool, a thread is offered
 * the resource that it returned last itself, even if another thread has returned one since, and a
 * shrink takes such resources as equally recent, and destroys them last. This ends after a thousand
 * borrows of the resource without a collision, and never happens in a pool that has background
 * threads.
 *
 * <p>The factory, validator and destroyer run on the threads that call the pool, possibly several
 * at once, and never under a lock. Whatever they throw, the pool loses no slot. An {@link Error}
 * always reaches the caller; the {@link Builder} says what becomes of exceptions. Warnings go to
 * the {@link System.Logger} named after this package.
 *
 * <p>With {@link Builder#idleTimeout idleTimeout}, {@link Builder#maxLifetime maxLifetime}, {@link
 * Builder#minIdle minIdle} or {@link Builder#createInBackground createInBackground}, the pool also
 * creates and destroys resources on daemon threads of its own, which end when it is closed. There
 * your code sees the context class loader of the thread that built the pool. Such a pool is not
 * collected until then. A pool with none of these options keeps no thread.
 *
 * @param <T> the type of the resources
 */
public final class CrResourcePool<T> implements AutoCloseable {
  private final Lender<T> lender;

  private CrResourcePool(Lender<T> lender) {
    this.lender = lender;
  }

  /**
   * Starts to describe a pool.
   *
   * @param <T> the type of the resources
   * @param factory creates a resource. If it throws an exception or returns null, the borrower gets
   *     a {@link ResourceCreationException}; after an {@link InterruptedException} the borrower's
   *     interrupt flag is also set.
   * @return a builder with the default settings
   */
  public static <T> Builder<T> builder(Callable<? extends T> factory) {
    return new Builder<>(requireNonNull(factory, "factory"));
  }

  /**
   * Borrows a resource, waiting while all are lent.
   *
   * @return a lease, which the caller must close
   * @throws InterruptedException if the thread is interrupted on entry or while it waits
   * @throws IllegalStateException if the pool is closed, or closes during the call
   * @throws ResourceCreationException if a new resource was needed and the factory failed
   */
  public Lease<T> acquire() throws InterruptedException {
    return lender.acquire();
  }

  /**
   * Borrows a resource, waiting for a limited time while all are lent.
   *
   * <p>The pool cannot stop user code on the calling thread, so the call may overrun its timeout by
   * one call of the validator, the destroyer or the factory. With {@link Builder#createInBackground
   * createInBackground}, the factory is never that call, and neither is the destroyer. Other pools
   * with background threads leave the destroyer to them too, unless the call has already lost its
   * turn in line that way. If the pool shrinks or closes during that call, or the thread is
   * interrupted, the destroyer may follow it.
   *
   * @param timeout the longest wait; zero or less means no wait in line, and 50 ms in which to
   *     replace resources that prove invalid
   * @return a lease, which the caller must close
   * @throws InterruptedException if the thread is interrupted on entry or while it waits
   * @throws TimeoutException if the time runs out; the message describes the pool, and the cause is
   *     the factory's exception if creations in the background are failing
   * @throws IllegalStateException if the pool is closed, or closes during the call
   * @throws ResourceCreationException if a new resource was needed and the factory failed
   */
  public Lease<T> acquire(Duration timeout) throws InterruptedException, TimeoutException {
    return lender.acquire(timeout);
  }

  /**
   * Borrows a resource if that needs no wait and the policy lets the caller pass any waiters. With
   * {@link Builder#createInBackground createInBackground}, a call that finds nothing idle gets
   * nothing, but has a resource created for a later call. If an interrupt makes the validator fail,
   * the call gets nothing and the interrupt flag stays set.
   *
   * @return a lease, which the caller must close, or nothing
   * @throws IllegalStateException if the pool is closed
   * @throws ResourceCreationException if a new resource was needed and the factory failed
   */
  public Optional<Lease<T>> tryAcquire() {
    return lender.tryAcquire();
  }

  /**
   * Returns the size of the pool.
   *
   * @return the most resources that may be alive at once
   */
  public int maxSize() {
    return lender.maxSize();
  }

  /**
   * Resizes the pool. Growing lets waiters in. Shrinking destroys surplus idle resources now, those
   * idle longest first, and surplus lent ones as they come back; nothing is created until the pool
   * is below its new size.
   *
   * @param maxSize the most resources that may be alive at once
   * @throws IllegalArgumentException if {@code maxSize} is less than 1
   * @throws IllegalStateException if the pool is closed
   */
  public void setMaxSize(int maxSize) {
    lender.setMaxSize(maxSize);
  }

  /**
   * Closes the pool for good, without waiting for open leases. Waiters and later borrowers get an
   * {@link IllegalStateException}. Idle resources are destroyed now, and lent ones as they come
   * back. A factory that is running in the background is interrupted. Closing again does nothing.
   */
  @Override
  public void close() {
    lender.close();
  }

  /**
   * Tells whether the pool is closed.
   *
   * @return whether {@link #close} has been called
   */
  public boolean isClosed() {
    return lender.isClosed();
  }

  /**
   * Takes a snapshot for monitoring.
   *
   * @return the pool's counts
   */
  public PoolStats stats() {
    return lender.stats();
  }

  /** {@return how many resources have reached their idle timeout or their lifetime so far} */
  public long expiredCount() {
    return lender.expiredCount();
  }

  /** {@return how many times the {@link Builder#onReturn onReturn} action has thrown so far} */
  public long resetFailureCount() {
    return lender.resetFailureCount();
  }

  /** {@return how many resources are being created now, by borrowers or in the background} */
  public int creatingCount() {
    return lender.creatingCount();
  }

  @Override
  public String toString() {
    return lender.describe("CrResourcePool", "");
  }

  /**
   * The settings of a {@link CrResourcePool}. A builder is not thread-safe.
   *
   * @param <T> the type of the resources
   */
  public static final class Builder<T> {
    /** Few enough for any database or server to accept from each of many clients. */
    private static final int DEFAULT_MAX_SIZE = 8;

    private final Callable<? extends T> factory;
    private int maxSize = DEFAULT_MAX_SIZE;
    private @Nullable String name;
    private @Nullable CheckedPredicate<? super T> validator;
    private @Nullable CheckedConsumer<? super T> onReturn;
    private CheckedConsumer<? super T> destroyer = resource -> {};
    private @Nullable Duration idleTimeout;
    private @Nullable Duration maxLifetime;
    private @Nullable Duration validateAfter;
    private int minIdle;
    private int creators;
    private @Nullable Duration createTimeout;
    private AdmissionPolicy policy = AdmissionPolicy.mostlyLifo();
    private @Nullable Consumer<? super Throwable> onLeak;

    private Builder(Callable<? extends T> factory) {
      this.factory = factory;
    }

    /**
     * Names the pool in its messages, logs, {@code toString}, threads and flight recorder events.
     *
     * @param name the name
     * @return this builder
     */
    public Builder<T> name(String name) {
      this.name = requireNonNull(name, "name");
      return this;
    }

    /**
     * Sets the size of the pool; the default is 8.
     *
     * @param maxSize the most resources that may be alive at once, counting those being created or
     *     destroyed
     * @return this builder
     * @throws IllegalArgumentException if {@code maxSize} is less than 1
     */
    public Builder<T> maxSize(int maxSize) {
      this.maxSize = Arguments.atLeast(1, maxSize, "maxSize");
      return this;
    }

    /**
     * Sets the check that an idle resource must pass before it is lent. One that fails is
     * destroyed, and the borrower gets another. A resource fresh from the factory is not checked.
     *
     * @param validator tells whether a resource is usable; an exception is logged and means no
     * @return this builder
     */
    public Builder<T> validator(Predicate<? super T> validator) {
      this.validator = requireNonNull(validator, "validator")::test;
      return this;
    }

    /**
     * Sets a {@link #validator} that may throw a checked exception.
     *
     * @param validator tells whether a resource is usable; an exception is logged and means no
     * @return this builder
     */
    public Builder<T> checkedValidator(CheckedPredicate<? super T> validator) {
      this.validator = requireNonNull(validator, "validator");
      return this;
    }

    /**
     * Skips the validator for a resource that was returned more recently than this. By default
     * every idle resource is checked.
     *
     * @param validateAfter for how long a returned resource is trusted
     * @return this builder
     * @throws IllegalArgumentException if {@code validateAfter} is negative
     */
    public Builder<T> validateAfter(Duration validateAfter) {
      this.validateAfter = Arguments.notNegative(validateAfter, "validateAfter");
      return this;
    }

    /**
     * Sets how to reset a resource, for example by rolling back its transaction. The action runs on
     * the thread that closes the lease, before anybody else can borrow the resource.
     *
     * @param action resets a resource; an exception is logged, and the resource is destroyed
     * @return this builder
     */
    public Builder<T> onReturn(CheckedConsumer<? super T> action) {
      this.onReturn = requireNonNull(action, "action");
      return this;
    }

    /**
     * Sets how to dispose of a resource. By default it is only dropped, even if it is {@link
     * AutoCloseable}.
     *
     * @param destroyer runs once for each resource that leaves the pool; an exception is logged
     * @return this builder
     */
    public Builder<T> destroyer(Consumer<? super T> destroyer) {
      this.destroyer = requireNonNull(destroyer, "destroyer")::accept;
      return this;
    }

    /**
     * Sets a {@link #destroyer} that may throw a checked exception.
     *
     * @param destroyer runs once for each resource that leaves the pool; an exception is logged
     * @return this builder
     */
    public Builder<T> checkedDestroyer(CheckedConsumer<? super T> destroyer) {
      this.destroyer = requireNonNull(destroyer, "destroyer");
      return this;
    }

    /**
     * Destroys resources that have been idle for this long, in the background, but spares the
     * {@link #minIdle} of them that were used last. By default idle resources are kept for ever.
     *
     * @param idleTimeout how long a resource may be idle
     * @return this builder
     * @throws IllegalArgumentException if {@code idleTimeout} is zero or negative
     */
    public Builder<T> idleTimeout(Duration idleTimeout) {
      this.idleTimeout = Arguments.positive(idleTimeout, "idleTimeout");
      return this;
    }

    /**
     * Keeps this many resources idle and ready, as far as the pool's size allows, by creating them
     * in the background. The default is none.
     *
     * @param minIdle the number of idle resources to keep
     * @return this builder
     * @throws IllegalArgumentException if {@code minIdle} is negative
     */
    public Builder<T> minIdle(int minIdle) {
      this.minIdle = Arguments.atLeast(0, minIdle, "minIdle");
      return this;
    }

    /**
     * Limits the age of a resource, counted from the end of its creation. An older one is never
     * lent, and is destroyed as soon as it is idle. Each resource loses a random part of its
     * lifetime, up to a tenth, so that they do not all end together. By default there is no limit.
     *
     * @param maxLifetime the greatest age at which a resource is lent
     * @return this builder
     * @throws IllegalArgumentException if {@code maxLifetime} is zero or negative
     */
    public Builder<T> maxLifetime(Duration maxLifetime) {
      this.maxLifetime = Arguments.positive(maxLifetime, "maxLifetime");
      return this;
    }

    /**
     * Moves creation off the borrowers' threads, so that their timeouts cover it. A borrower takes
     * whichever comes first, a returned resource or a new one, and a resource that comes too late
     * is kept.
     *
     * <p>A failed creation is tried again after growing pauses. It reaches one waiting borrower as
     * a {@link ResourceCreationException} at once if some borrower has no timeout, or if the
     * factory has never succeeded. Otherwise borrowers wait for the retries, and get that exception
     * only if their time runs out.
     *
     * @param concurrency the most creations at once
     * @return this builder
     * @throws IllegalArgumentException if {@code concurrency} is less than 1
     */
    public Builder<T> createInBackground(int concurrency) {
      this.creators = Arguments.atLeast(1, concurrency, "createInBackground");
      return this;
    }

    /**
     * Limits the time of a creation {@linkplain #createInBackground in the background}. One that
     * outlasts it is interrupted and counts as failed, with a {@link TimeoutException}, and another
     * may start even if it ignores the interrupt. It keeps its place under {@link #maxSize} until
     * it returns, and a resource that it makes late is kept. By default there is no limit.
     *
     * @param createTimeout the longest time for one call of the factory
     * @return this builder
     * @throws IllegalArgumentException if {@code createTimeout} is zero or negative
     */
    public Builder<T> createTimeout(Duration createTimeout) {
      this.createTimeout = Arguments.positive(createTimeout, "createTimeout");
      return this;
    }

    /**
     * Sets the order of waiting borrowers; the default is {@link AdmissionPolicy#mostlyLifo()}.
     *
     * @param policy the policy
     * @return this builder
     */
    public Builder<T> policy(AdmissionPolicy policy) {
      this.policy = requireNonNull(policy, "policy");
      return this;
    }

    /**
     * Turns on {@linkplain #detectLeaks(Consumer) leak detection}, and logs each leak as a warning.
     *
     * @return this builder
     */
    public Builder<T> detectLeaks() {
      return detectLeaks(WatchedLease::log);
    }

    /**
     * Turns on leak detection, which costs a stack trace for each borrow. When the garbage
     * collector finds a lease that was dropped unclosed, the pool destroys its resource, frees its
     * slot and tells the listener. The destroyer and the listener then run on a daemon thread of
     * their own. A pool calls its listener for one leak at a time.
     *
     * @param listener gets a throwable whose stack trace shows where the lease was taken
     * @return this builder
     */
    public Builder<T> detectLeaks(Consumer<? super Throwable> listener) {
      this.onLeak = requireNonNull(listener, "listener");
      return this;
    }

    /**
     * Makes a pool. It has no resources yet, and does not wait for those of {@link #minIdle}.
     *
     * @return the pool
     * @throws IllegalArgumentException if {@code minIdle} is more than {@code maxSize}, {@code
     *     validateAfter} is set without a {@code validator}, or {@code createTimeout} without
     *     {@code createInBackground}
     */
    public CrResourcePool<T> build() {
      return build(new DaemonBackground(name));
    }

    /** Lets tests control the clock and the background work. */
    CrResourcePool<T> build(Background background) {
      return new CrResourcePool<>(buildLender(background, /* revives= */ false));
    }

    Lender<T> buildLender(Background background, boolean revives) {
      String pool = name == null ? "" : " in the pool '" + name + "'";
      if (minIdle > maxSize) {
        throw new IllegalArgumentException(
            "minIdle (" + minIdle + ") must not exceed maxSize (" + maxSize + ")" + pool);
      }
      if (validateAfter != null && validator == null) {
        throw new IllegalArgumentException(
            "validateAfter (" + validateAfter + ") needs a validator" + pool);
      }
      if (createTimeout != null && creators == 0) {
        throw new IllegalArgumentException(
            "createTimeout (" + createTimeout + ") needs createInBackground" + pool);
      }
      Settings<T> settings =
          new Settings<>(
              name,
              maxSize,
              policy,
              factory,
              validator,
              onReturn,
              destroyer,
              onLeak == null ? null : WatchedLease.oneAtATime(onLeak),
              nanos(idleTimeout, Background.NEVER),
              nanos(maxLifetime, Background.NEVER),
              nanos(validateAfter, 0),
              minIdle,
              creators,
              nanos(createTimeout, Background.NEVER),
              revives,
              ResourceCreationException::new);
      return Lender.open(settings, background);
    }

    private static long nanos(@Nullable Duration duration, long whenUnset) {
      return duration == null ? whenUnset : NANOSECONDS.convert(duration);
    }
  }
}
