package dev.malthus.pools;

import static java.util.Objects.requireNonNull;

import dev.malthus.pools.internal.Log;
import dev.malthus.primitives.McscrLock;
import dev.malthus.primitives.WaitStats;
import java.util.concurrent.Callable;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Creates, stores, validates and destroys the resources of one pool, and never lets more be alive
 * than the limit. A resource is alive from the start of its creation to the end of its destruction.
 * Reusing a resource takes no lock, and no user code runs under the lock.
 */
final class Inventory<T> {
  /*
   * No count is changed through a lambda, which is an allocation: a resource that stayed counted
   * because the heap was full would take up its place for good.
   */

  private final Callable<? extends T> factory;
  private final Predicate<? super T> validator;
  private final Consumer<? super T> destroyer;
  private final IdleStack<T> idle = new IdleStack<>();

  /** Guards the counts below. */
  private final McscrLock lock = new McscrLock();

  private int limit;
  private int creating;
  private int inService;
  private int destroying;
  private long created;
  private long destroyed;
  private long rejected;

  /**
   * Whether {@code creating + inService > limit}, which only {@link #setLimit} can bring about.
   * Written under the lock and read without it.
   */
  private volatile boolean surplus;

  Inventory(
      Callable<? extends T> factory,
      Predicate<? super T> validator,
      Consumer<? super T> destroyer,
      int limit) {
    this.factory = factory;
    this.validator = validator;
    this.destroyer = destroyer;
    this.limit = limit;
  }

  /** Returns a valid idle resource, else a new one, or null if the limit allows no new one. */
  @Nullable T take() {
    for (T resource = idle.pop(); resource != null; resource = idle.pop()) {
      if (keepIfValid(resource)) {
        return resource;
      }
    }
    return create();
  }

  void store(Loan<T> ended) {
    idle.push(ended);
    // The push comes first and setLimit's caller trims last, so one of the two sees the other.
    if (surplus) {
      trim();
    }
  }

  void setLimit(int newLimit) {
    lock.lock();
    try {
      limit = newLimit;
    } finally {
      publishAndUnlock();
    }
  }

  boolean hasSurplus() {
    return surplus;
  }

  /** Destroys idle resources while there is a surplus. An Error is rethrown after the last. */
  void trim() {
    Error firstError = null;
    for (T resource = claimSurplus(); resource != null; resource = claimSurplus()) {
      try {
        runDestroyer(resource);
      } catch (Error error) {
        if (firstError == null) {
          firstError = error;
        }
      }
    }
    if (firstError != null) {
      throw firstError;
    }
  }

  /** Destroys a resource that {@link #take} gave out. */
  void destroy(T resource) {
    beginDestruction(false);
    runDestroyer(resource);
  }

  PoolStats stats(int maxSize, WaitStats borrowers) {
    lock.lock();
    try {
      int idleNow = idle.size();
      return new PoolStats(
          maxSize, inService - idleNow, idleNow, created, destroyed, rejected, borrowers);
    } finally {
      lock.unlock();
    }
  }

  private boolean keepIfValid(T resource) {
    boolean valid = false;
    try {
      valid = validator.test(resource);
    } catch (Exception failure) {
      warn("The pool's validator threw; replacing the resource", failure);
    } finally {
      if (!valid) {
        beginDestruction(true);
        runDestroyer(resource);
      }
    }
    return valid;
  }

  private @Nullable T create() {
    if (!beginCreation()) {
      return null;
    }
    T resource = null;
    try {
      resource = requireNonNull(factory.call(), "the factory returned null");
      return resource;
    } catch (Exception failure) {
      restoreInterrupt(failure);
      throw new ResourceCreationException(failure);
    } finally {
      endCreation(resource != null);
    }
  }

  private boolean beginCreation() {
    lock.lock();
    try {
      boolean allowed = creating + inService + destroying < limit;
      if (allowed) {
        creating++;
      }
      return allowed;
    } finally {
      lock.unlock();
    }
  }

  private void endCreation(boolean succeeded) {
    lock.lock();
    try {
      creating--;
      if (succeeded) {
        inService++;
        created++;
      }
    } finally {
      publishAndUnlock();
    }
  }

  private @Nullable T claimSurplus() {
    lock.lock();
    try {
      T resource = surplus ? idle.pop() : null;
      if (resource != null) {
        beginDestruction(false);
      }
      return resource;
    } finally {
      lock.unlock();
    }
  }

  private void beginDestruction(boolean invalid) {
    lock.lock();
    try {
      inService--;
      destroying++;
      if (invalid) {
        rejected++;
      }
    } finally {
      publishAndUnlock();
    }
  }

  private void runDestroyer(T resource) {
    try {
      destroyer.accept(resource);
    } catch (Exception failure) {
      warn("The pool's destroyer threw; dropping the resource", failure);
    } finally {
      endDestruction();
    }
  }

  private void endDestruction() {
    lock.lock();
    try {
      destroying--;
      destroyed++;
    } finally {
      lock.unlock();
    }
  }

  /** Takes checked exceptions too, which other JVM languages throw without declaring them. */
  private static void warn(String message, Exception failure) {
    Log.warn(message, failure);
    restoreInterrupt(failure);
  }

  private static void restoreInterrupt(Exception failure) {
    if (failure instanceof InterruptedException) {
      Thread.currentThread().interrupt();
    }
  }

  private void publishAndUnlock() {
    surplus = creating + inService > limit;
    lock.unlock();
  }
}
