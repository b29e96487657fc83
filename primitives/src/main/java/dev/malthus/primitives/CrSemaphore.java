package dev.malthus.primitives;

import dev.malthus.primitives.internal.waiting.Outcome;
import dev.malthus.primitives.internal.waiting.PermitGate;
import dev.malthus.primitives.internal.waiting.Wait;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/**
 * A counting semaphore that prefers recent arrivals and still bounds every wait. It has the public
 * methods of {@link java.util.concurrent.Semaphore}. Uncontended calls take no lock and allocate
 * nothing.
 *
 * <p><b>Fairness</b> is that of its {@link AdmissionPolicy}. Small requests may pass a large one
 * until it is due. From then on permits gather for it, nobody else can take them, and {@link
 * #availablePermits} leaves them out. If it gives up, they go to the waiters behind it.
 *
 * <p><b>A request that can never be met</b>, such as one for more permits than will ever exist,
 * therefore stops everybody once it is due, until it times out, is interrupted, or the semaphore is
 * closed. Under {@link AdmissionPolicy#fifo()} it does so as soon as it is first in line. Check the
 * size of requests, or give them a timeout.
 *
 * <p><b>Differences from {@code Semaphore}.</b> The {@code tryAcquire} methods and {@link
 * #drainPermits} leave reserved permits alone, unless the call was already under way when the
 * waiter arrived. A request for zero permits waits only if it finds the count negative, and then
 * keeps its place in line like any other. The semaphore can be closed, and cannot be serialized or
 * subclassed.
 */
public final class CrSemaphore implements AutoCloseable {
  private final PermitGate gate;

  /**
   * Creates a semaphore with the default policy, {@link AdmissionPolicy#mostlyLifo()}.
   *
   * @param permits the starting count; if it is negative, releases must come first
   */
  public CrSemaphore(int permits) {
    this(permits, AdmissionPolicy.mostlyLifo());
  }

  /**
   * Creates a semaphore with the given policy.
   *
   * @param permits the starting count; if it is negative, releases must come first
   * @param policy the order in which waiting threads get permits
   */
  public CrSemaphore(int permits, AdmissionPolicy policy) {
    gate = new PermitGate(permits, AdmissionPolicy.rulesOf(policy, "policy"), this, null);
  }

  /**
   * Creates a semaphore with a name, which shows in {@link #toString} and in flight recordings.
   *
   * @param permits the starting count; if it is negative, releases must come first
   * @param policy the order in which waiting threads get permits
   * @param name what the permits stand for
   */
  public CrSemaphore(int permits, AdmissionPolicy policy, String name) {
    Objects.requireNonNull(name, "name is null");
    gate = new PermitGate(permits, AdmissionPolicy.rulesOf(policy, "policy"), this, name);
  }

  /**
   * Takes a permit, waiting if need be.
   *
   * @throws InterruptedException if this thread is interrupted before it gets one
   * @throws IllegalStateException if the semaphore is closed, or closes during the wait
   */
  public void acquire() throws InterruptedException {
    acquire(1);
  }

  /**
   * Takes several permits at once, waiting if need be.
   *
   * @param permits how many to take
   * @throws InterruptedException if this thread is interrupted before it gets them
   * @throws IllegalArgumentException if {@code permits} is negative
   * @throws IllegalStateException if the semaphore is closed, or closes during the wait
   */
  public void acquire(int permits) throws InterruptedException {
    checked(permits);
    Wait.throwIfInterrupted();
    if (!gate.tryAcquire(permits)) {
      succeeded(gate.await(permits, null));
    }
  }

  /**
   * Takes a permit, waiting through interrupts. The interrupt flag is kept.
   *
   * @throws IllegalStateException if the semaphore is closed, or closes during the wait
   */
  public void acquireUninterruptibly() {
    acquireUninterruptibly(1);
  }

  /**
   * Takes several permits at once, waiting through interrupts. The interrupt flag is kept.
   *
   * @param permits how many to take
   * @throws IllegalArgumentException if {@code permits} is negative
   * @throws IllegalStateException if the semaphore is closed, or closes during the wait
   */
  public void acquireUninterruptibly(int permits) {
    if (!gate.tryAcquire(checked(permits))) {
      succeeded(gate.awaitUninterruptibly(permits, null));
    }
  }

  /**
   * Takes a permit if one is available and not reserved.
   *
   * @return whether it was taken
   * @throws IllegalStateException if the semaphore is closed
   */
  public boolean tryAcquire() {
    return tryAcquire(1);
  }

  /**
   * Takes several permits if all are available and not reserved.
   *
   * @param permits how many to take
   * @return whether they were taken
   * @throws IllegalArgumentException if {@code permits} is negative
   * @throws IllegalStateException if the semaphore is closed
   */
  public boolean tryAcquire(int permits) {
    if (gate.tryAcquire(checked(permits))) {
      return true;
    }
    requireOpen();
    return false;
  }

  /**
   * Takes a permit, waiting up to a timeout.
   *
   * @param timeout the longest wait; zero or less does not wait
   * @param unit the unit of the timeout
   * @return whether it was taken
   * @throws InterruptedException if this thread is interrupted before it gets one
   * @throws IllegalStateException if the semaphore is closed, or closes during the wait
   */
  public boolean tryAcquire(long timeout, TimeUnit unit) throws InterruptedException {
    return tryAcquire(1, timeout, unit);
  }

  /**
   * Takes several permits at once, waiting up to a timeout.
   *
   * @param permits how many to take
   * @param timeout the longest wait; zero or less does not wait
   * @param unit the unit of the timeout
   * @return whether they were taken
   * @throws InterruptedException if this thread is interrupted before it gets them
   * @throws IllegalArgumentException if {@code permits} is negative
   * @throws IllegalStateException if the semaphore is closed, or closes during the wait
   */
  public boolean tryAcquire(int permits, long timeout, TimeUnit unit) throws InterruptedException {
    checked(permits);
    long nanos = Wait.toNanos(timeout, unit);
    Wait.throwIfInterrupted();
    return gate.tryAcquire(permits) || succeeded(gate.await(permits, null, nanos));
  }

  /**
   * Adds a permit. Any thread may, also after {@link #close}.
   *
   * @throws Error if the count would overflow; it is then unchanged
   */
  public void release() {
    gate.release();
  }

  /**
   * Adds permits. Any thread may, also after {@link #close}.
   *
   * @param permits how many to add
   * @throws IllegalArgumentException if {@code permits} is negative
   * @throws Error if the count would overflow; it is then unchanged
   */
  public void release(int permits) {
    gate.adjust(checked(permits));
  }

  /**
   * Lowers the count without waiting, below zero if need be. Use it to shrink a semaphore in use.
   *
   * @param reduction how many permits to remove
   * @throws IllegalArgumentException if {@code reduction} is negative
   * @throws Error if the count would underflow; it is then unchanged
   */
  public void reducePermits(int reduction) {
    if (reduction < 0) {
      throw new IllegalArgumentException("reduction must not be negative: " + reduction);
    }
    gate.adjust(-reduction);
  }

  /**
   * Takes every permit that is not reserved. If the count is negative, sets it to zero instead.
   *
   * @return the number taken, or the negative count that was cleared
   * @throws IllegalStateException if the semaphore is closed
   */
  public int drainPermits() {
    requireOpen();
    int drained = gate.drain();
    if (drained == 0) {
      requireOpen();
    }
    return drained;
  }

  /** {@return the count, without the permits that are reserved for a waiter} */
  public int availablePermits() {
    return gate.unreserved();
  }

  /** {@return whether the policy is strict arrival order} */
  public boolean isFair() {
    return gate.rules().isStrictFifo();
  }

  /** {@return whether any thread is in line for permits} */
  public boolean hasQueuedThreads() {
    return getQueueLength() > 0;
  }

  /** {@return the number of threads in line for permits} */
  public int getQueueLength() {
    return gate.waiting();
  }

  /**
   * Closes the semaphore for good. Threads that wait for permits, now or later, get an {@link
   * IllegalStateException}; releasing still works. Closing again does nothing.
   */
  @Override
  public void close() {
    gate.close();
  }

  /** {@return whether the semaphore has been closed} */
  public boolean isClosed() {
    return gate.isClosed();
  }

  /** {@return a snapshot of the waiting for permits} */
  public WaitStats stats() {
    return WaitStats.of(gate.waiting(), gate.site());
  }

  /** {@return the semaphore's identity, its permits and the number of waiting threads} */
  @Override
  public String toString() {
    String identity = gate.name() == null ? super.toString() : super.toString() + " " + gate.name();
    return "%s[Permits = %s, waiting=%s%s]"
        .formatted(identity, availablePermits(), getQueueLength(), isClosed() ? ", closed" : "");
  }

  private boolean succeeded(Object result) {
    if (result == Outcome.GRANTED) {
      return true;
    }
    requireOpen();
    return false;
  }

  private void requireOpen() {
    if (isClosed()) {
      throw new IllegalStateException("the semaphore is closed");
    }
  }

  private static int checked(int permits) {
    if (permits < 0) {
      throw new IllegalArgumentException("permits must not be negative: " + permits);
    }
    return permits;
  }
}
