package dev.malthus.pools;

import static java.util.Objects.requireNonNull;

import dev.malthus.pools.internal.Arguments;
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
 * <p>The factory, validator and destroyer run on the threads that call the pool, possibly several
 * at once, and never under a lock. Whatever they throw, the pool loses no slot. An {@link Error}
 * always reaches the caller; the {@link Builder} says what becomes of exceptions. Warnings go to
 * the {@link System.Logger} named after this package.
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
   * @param timeout the longest wait for a free slot, which does not cover preparing the resource;
   *     zero or less means no wait
   * @return a lease, which the caller must close
   * @throws InterruptedException if the thread is interrupted on entry or while it waits
   * @throws TimeoutException if the time runs out; the message describes the pool
   * @throws IllegalStateException if the pool is closed, or closes during the call
   * @throws ResourceCreationException if a new resource was needed and the factory failed
   */
  public Lease<T> acquire(Duration timeout) throws InterruptedException, TimeoutException {
    return lender.acquire(timeout);
  }

  /**
   * Borrows a resource if that needs no wait and the policy lets the caller pass any waiters.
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
   * Resizes the pool. Growing lets waiters in. Shrinking destroys surplus idle resources now and
   * surplus lent ones as they come back; nothing is created until the pool is below its new size.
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
   * back. Closing again does nothing.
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

  @Override
  public String toString() {
    return "CrResourcePool[" + lender + "]";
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
    private Predicate<? super T> validator = resource -> true;
    private Consumer<? super T> destroyer = resource -> {};
    private Consumer<? super T> onReturn = resource -> {};
    private AdmissionPolicy policy = AdmissionPolicy.mostlyLifo();
    private @Nullable Consumer<? super Throwable> onLeak;

    private Builder(Callable<? extends T> factory) {
      this.factory = factory;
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
      this.validator = requireNonNull(validator, "validator");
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
      this.destroyer = requireNonNull(destroyer, "destroyer");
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
     * slot and tells the listener. The destroyer and the listener then run on a thread that all
     * pools share.
     *
     * @param listener gets a throwable whose stack trace shows where the lease was taken
     * @return this builder
     */
    public Builder<T> detectLeaks(Consumer<? super Throwable> listener) {
      this.onLeak = requireNonNull(listener, "listener");
      return this;
    }

    /** Sets what is done to each returned resource. If that throws, the resource is destroyed. */
    Builder<T> onReturn(Consumer<? super T> onReturn) {
      this.onReturn = onReturn;
      return this;
    }

    /**
     * Makes a pool, with no resources yet.
     *
     * @return the pool
     */
    public CrResourcePool<T> build() {
      return new CrResourcePool<>(buildLender());
    }

    Lender<T> buildLender() {
      Inventory<T> inventory = new Inventory<>(factory, validator, destroyer, maxSize);
      return new Lender<>(inventory, maxSize, policy, onReturn, onLeak);
    }
  }
}
