package dev.malthus.pools;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.pools.internal.Arguments;
import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The machinery of both pools: a semaphore of slots in front of an {@link Inventory}. */
final class Lender<T> {
  /*
   * Every live resource is either idle or covered by a slot. A borrower takes a slot before it
   * takes or creates a resource, and frees it only after that resource is stored or destroyed. So
   * a slot holder who finds nothing idle may create, except just after the pool has shrunk: then
   * more slots can be out than the new size allows, and the inventory refuses. The holder gives its
   * slot up and asks again. That does not spin, because the semaphore is then in debt.
   *
   * A thread that shrinks the pool destroys the surplus idle resources. It cannot wait for a slot
   * to cover them, so it takes one on credit.
   */

  private final Inventory<T> inventory;
  private final CrSemaphore slots;
  private final Consumer<? super T> onReturn;
  private final @Nullable Consumer<? super Throwable> onLeak;

  /** Makes a change of size atomic across the slots and the inventory. */
  private final McscrLock sizeLock = new McscrLock();

  private volatile int maxSize;

  Lender(
      Inventory<T> inventory,
      int maxSize,
      AdmissionPolicy policy,
      Consumer<? super T> onReturn,
      @Nullable Consumer<? super Throwable> onLeak) {
    this.inventory = inventory;
    this.maxSize = maxSize;
    this.slots = new CrSemaphore(maxSize, policy);
    this.onReturn = onReturn;
    this.onLeak = onLeak;
  }

  Lease<T> acquire() throws InterruptedException {
    while (true) {
      try {
        slots.acquire();
      } catch (IllegalStateException e) {
        throw closed();
      }
      Lease<T> lease = lendOrFreeSlot();
      if (lease != null) {
        return lease;
      }
    }
  }

  Lease<T> acquire(Duration timeout) throws InterruptedException, TimeoutException {
    long allowed = Math.max(0, NANOSECONDS.convert(requireNonNull(timeout, "timeout")));
    long start = System.nanoTime();
    for (long left = allowed; awaitSlot(left); left = allowed - (System.nanoTime() - start)) {
      Lease<T> lease = lendOrFreeSlot();
      if (lease != null) {
        return lease;
      }
    }
    throw new TimeoutException("Nothing to lend within " + timeout + ": " + this);
  }

  Optional<Lease<T>> tryAcquire() {
    while (tryTakeSlot()) {
      Lease<T> lease = lendOrFreeSlot();
      if (lease != null) {
        return Optional.of(lease);
      }
    }
    return Optional.empty();
  }

  private boolean awaitSlot(long nanos) throws InterruptedException {
    try {
      return slots.tryAcquire(nanos, NANOSECONDS);
    } catch (IllegalStateException e) {
      throw closed();
    }
  }

  private boolean tryTakeSlot() {
    try {
      return slots.tryAcquire();
    } catch (IllegalStateException e) {
      throw closed();
    }
  }

  /** Turns the caller's slot into a lease. If this throws or returns null, the slot is free. */
  private @Nullable Lease<T> lendOrFreeSlot() {
    Loan<T> loan;
    T resource = null;
    try {
      // The loan comes first, so that running out of memory here cannot orphan a resource.
      loan = new Loan<>(this);
      resource = inventory.take();
    } finally {
      if (resource == null) {
        slots.release();
      }
    }
    if (resource == null) {
      return null;
    }
    loan.fill(resource);
    // The factory or the validator may have run for long.
    if (slots.isClosed()) {
      loan.discard();
      throw closed();
    }
    return onLeak == null ? loan : WatchedLease.watch(loan, onLeak);
  }

  void takeBack(Loan<T> ended) {
    try {
      onReturn.accept(ended.resource());
    } catch (Throwable failure) {
      // Neither idle nor covered by a slot, the resource would block its own replacement.
      writeOff(ended);
      throw failure;
    }
    try {
      inventory.store(ended);
    } finally {
      slots.release();
    }
  }

  void writeOff(Loan<T> ended) {
    try {
      inventory.destroy(ended.empty());
    } finally {
      slots.release();
    }
  }

  int maxSize() {
    return maxSize;
  }

  void setMaxSize(int newSize) {
    Arguments.atLeast(1, newSize, "maxSize");
    sizeLock.lock();
    try {
      if (isClosed()) {
        throw closed();
      }
      // In this order the slots never promise more than the inventory allows.
      int growth = newSize - maxSize;
      slots.reducePermits(Math.max(0, -growth));
      inventory.setLimit(newSize);
      maxSize = newSize;
      slots.release(Math.max(0, growth));
    } finally {
      sizeLock.unlock();
    }
    if (inventory.hasSurplus()) {
      slots.reducePermits(1);
      try {
        inventory.trim();
      } finally {
        slots.release();
      }
    }
  }

  void close() {
    sizeLock.lock();
    try {
      slots.close();
      inventory.setLimit(0);
    } finally {
      sizeLock.unlock();
    }
    inventory.trim();
  }

  boolean isClosed() {
    return slots.isClosed();
  }

  PoolStats stats() {
    return inventory.stats(maxSize, slots.stats());
  }

  private static IllegalStateException closed() {
    return new IllegalStateException("The pool is closed");
  }

  @Override
  public String toString() {
    PoolStats stats = stats();
    return (isClosed() ? "closed, " : "")
        + ("size " + stats.maxSize())
        + (", lent " + stats.lent())
        + (", idle " + stats.idle())
        + (", waiting " + stats.borrowers().waiting());
  }
}
