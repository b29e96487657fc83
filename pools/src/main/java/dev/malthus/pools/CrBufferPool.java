package dev.malthus.pools;

import static java.util.Objects.requireNonNull;

import dev.malthus.pools.internal.Arguments;
import dev.malthus.pools.internal.lending.DaemonBackground;
import dev.malthus.pools.internal.lending.Lender;
import dev.malthus.pools.internal.lending.WatchedLease;
import dev.malthus.primitives.AdmissionPolicy;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A blocking pool of byte buffers of one capacity, which works as a {@link CrResourcePool} does.
 * Buffers are allocated on demand, and the one returned most recently, which is the likeliest to be
 * in the cache, is lent first. Once borrowers have collided, a thread is for a while offered the
 * buffer that it returned last itself, even if another thread has returned one since.
 *
 * <p>A borrower gets position 0, the full limit, no mark and big-endian order. The content is what
 * the last borrower left, unless the pool {@linkplain Builder#zeroOnReturn zeroes} it. To destroy a
 * buffer is to leave it to the garbage collector. A direct buffer that has expired, or was surplus,
 * is used again if the collector has not yet freed it.
 */
public final class CrBufferPool implements AutoCloseable {
  /** The source for zeroing; one page, so that it takes little of the cache. */
  private static final byte[] ZEROS = new byte[4096];

  private final Lender<ByteBuffer> lender;
  private final String kind;

  private CrBufferPool(Lender<ByteBuffer> lender, String kind) {
    this.lender = lender;
    this.kind = kind;
  }

  /**
   * Makes a pool of heap buffers with the default policy.
   *
   * @param count the most buffers
   * @param bytes the capacity of each
   * @return the pool
   * @throws IllegalArgumentException if {@code count} or {@code bytes} is less than 1
   */
  public static CrBufferPool heap(int count, int bytes) {
    return builder(count, bytes).build();
  }

  /**
   * Makes a pool of heap buffers.
   *
   * @param count the most buffers
   * @param bytes the capacity of each
   * @param policy the order of waiting borrowers
   * @return the pool
   * @throws IllegalArgumentException if {@code count} or {@code bytes} is less than 1
   */
  public static CrBufferPool heap(int count, int bytes, AdmissionPolicy policy) {
    return builder(count, bytes).policy(policy).build();
  }

  /**
   * Makes a pool of direct buffers with the default policy.
   *
   * @param count the most buffers
   * @param bytes the capacity of each
   * @return the pool
   * @throws IllegalArgumentException if {@code count} or {@code bytes} is less than 1
   */
  public static CrBufferPool direct(int count, int bytes) {
    return builder(count, bytes).direct().build();
  }

  /**
   * Makes a pool of direct buffers.
   *
   * @param count the most buffers
   * @param bytes the capacity of each
   * @param policy the order of waiting borrowers
   * @return the pool
   * @throws IllegalArgumentException if {@code count} or {@code bytes} is less than 1
   */
  public static CrBufferPool direct(int count, int bytes, AdmissionPolicy policy) {
    return builder(count, bytes).direct().policy(policy).build();
  }

  /**
   * Starts to describe a pool, of heap buffers unless changed.
   *
   * @param count the most buffers
   * @param bytes the capacity of each
   * @return a builder with the default settings
   * @throws IllegalArgumentException if {@code count} or {@code bytes} is less than 1
   */
  public static Builder builder(int count, int bytes) {
    return new Builder(Arguments.atLeast(1, count, "count"), Arguments.atLeast(1, bytes, "bytes"));
  }

  /**
   * Borrows a buffer, waiting while all are lent.
   *
   * @return a lease, which the caller must close
   * @throws InterruptedException if the thread is interrupted on entry or while it waits
   * @throws IllegalStateException if the pool is closed, or closes during the call
   * @throws OutOfMemoryError if a new buffer could not be allocated; the pool stays usable
   */
  public Lease<ByteBuffer> acquire() throws InterruptedException {
    return reset(lender.acquire());
  }

  /**
   * Borrows a buffer, waiting for a limited time while all are lent.
   *
   * @param timeout the longest wait for a free slot, which does not cover preparing the buffer;
   *     zero or less means no wait
   * @return a lease, which the caller must close
   * @throws InterruptedException if the thread is interrupted on entry or while it waits
   * @throws TimeoutException if the time runs out; the message describes the pool
   * @throws IllegalStateException if the pool is closed, or closes during the call
   * @throws OutOfMemoryError if a new buffer could not be allocated; the pool stays usable
   */
  public Lease<ByteBuffer> acquire(Duration timeout) throws InterruptedException, TimeoutException {
    return reset(lender.acquire(timeout));
  }

  /**
   * Borrows a buffer if that needs no wait and the policy lets the caller pass any waiters.
   *
   * @return a lease, which the caller must close, or nothing
   * @throws IllegalStateException if the pool is closed
   * @throws OutOfMemoryError if a new buffer could not be allocated; the pool stays usable
   */
  public Optional<Lease<ByteBuffer>> tryAcquire() {
    Optional<Lease<ByteBuffer>> lease = lender.tryAcquire();
    if (lease.isPresent()) {
      reset(lease.get());
    }
    return lease;
  }

  /**
   * Returns the size of the pool.
   *
   * @return the most buffers that may be alive at once
   */
  public int maxSize() {
    return lender.maxSize();
  }

  /**
   * Resizes the pool. Growing lets waiters in. Shrinking destroys surplus idle buffers now and
   * surplus lent ones as they come back; nothing is created until the pool is below its new size.
   *
   * @param maxSize the most buffers that may be alive at once
   * @throws IllegalArgumentException if {@code maxSize} is less than 1
   * @throws IllegalStateException if the pool is closed
   */
  public void setMaxSize(int maxSize) {
    lender.setMaxSize(maxSize);
  }

  /**
   * Closes the pool for good, without waiting for open leases. Waiters and later borrowers get an
   * {@link IllegalStateException}. Idle buffers are destroyed now, and lent ones as they come back.
   * Closing again does nothing.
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

  /** {@return how many buffers have reached their idle timeout so far} */
  public long expiredCount() {
    return lender.expiredCount();
  }

  @Override
  public String toString() {
    return lender.describe("CrBufferPool", kind + ", ");
  }

  /** Runs just before lending, so that not even a borrower who kept the buffer can undo it. */
  private static Lease<ByteBuffer> reset(Lease<ByteBuffer> lease) {
    lease.get().clear().order(ByteOrder.BIG_ENDIAN);
    return lease;
  }

  private static void zero(ByteBuffer buffer) {
    // A view has its own position, which a borrower who kept the buffer cannot disturb.
    ByteBuffer view = buffer.duplicate().clear();
    while (view.hasRemaining()) {
      view.put(ZEROS, 0, Math.min(ZEROS.length, view.remaining()));
    }
  }

  /** The settings of a {@link CrBufferPool}. A builder is not thread-safe. */
  public static final class Builder {
    private final int count;
    private final int bytes;
    private @Nullable String name;
    private @Nullable Duration idleTimeout;
    private boolean direct;
    private boolean zeroOnReturn;
    private AdmissionPolicy policy = AdmissionPolicy.mostlyLifo();
    private @Nullable Consumer<? super Throwable> onLeak;

    private Builder(int count, int bytes) {
      this.count = count;
      this.bytes = bytes;
    }

    /**
     * Names the pool in its messages, logs, {@code toString}, threads and flight recorder events.
     *
     * @param name the name
     * @return this builder
     */
    public Builder name(String name) {
      this.name = requireNonNull(name, "name");
      return this;
    }

    /**
     * Drops buffers that have been idle for this long. The pool then has a daemon thread, and is
     * not collected, until it is closed. By default idle buffers are kept for ever.
     *
     * @param idleTimeout how long a buffer may be idle
     * @return this builder
     * @throws IllegalArgumentException if {@code idleTimeout} is zero or negative
     */
    public Builder idleTimeout(Duration idleTimeout) {
      this.idleTimeout = Arguments.positive(idleTimeout, "idleTimeout");
      return this;
    }

    /**
     * Allocates the buffers outside the heap.
     *
     * @return this builder
     */
    public Builder direct() {
      direct = true;
      return this;
    }

    /**
     * Fills each buffer with zeros as its lease is closed, so that no borrower sees another's data.
     *
     * @return this builder
     */
    public Builder zeroOnReturn() {
      zeroOnReturn = true;
      return this;
    }

    /**
     * Sets the order of waiting borrowers; the default is {@link AdmissionPolicy#mostlyLifo()}.
     *
     * @param policy the policy
     * @return this builder
     */
    public Builder policy(AdmissionPolicy policy) {
      this.policy = requireNonNull(policy, "policy");
      return this;
    }

    /**
     * Turns on {@linkplain #detectLeaks(Consumer) leak detection}, and logs each leak as a warning.
     *
     * @return this builder
     */
    public Builder detectLeaks() {
      return detectLeaks(WatchedLease::log);
    }

    /**
     * Turns on leak detection, as {@link CrResourcePool.Builder#detectLeaks(Consumer)} describes.
     *
     * @param listener gets a throwable whose stack trace shows where the lease was taken
     * @return this builder
     */
    public Builder detectLeaks(Consumer<? super Throwable> listener) {
      this.onLeak = requireNonNull(listener, "listener");
      return this;
    }

    /**
     * Makes a pool, with no buffers yet.
     *
     * @return the pool
     */
    public CrBufferPool build() {
      CrResourcePool.Builder<ByteBuffer> pool =
          direct
              ? CrResourcePool.builder(() -> ByteBuffer.allocateDirect(bytes))
              : CrResourcePool.builder(() -> ByteBuffer.allocate(bytes));
      pool.maxSize(count).policy(policy);
      if (name != null) {
        pool.name(name);
      }
      if (idleTimeout != null) {
        pool.idleTimeout(idleTimeout);
      }
      if (zeroOnReturn) {
        pool.onReturn(CrBufferPool::zero);
      }
      if (onLeak != null) {
        pool.detectLeaks(onLeak);
      }
      String kind = (direct ? "direct" : "heap") + " buffers of " + bytes + " bytes";
      return new CrBufferPool(
          pool.buildLender(new DaemonBackground(name), /* revives= */ direct), kind);
    }
  }
}
