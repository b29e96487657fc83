package dev.malthus.pools;

import static java.lang.System.Logger.Level.WARNING;
import static java.util.Objects.requireNonNull;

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

  /** Whether {@code inService > limit}; written under the lock and read without it. */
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
    update(() -> limit = newLimit);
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
    update(this::countCondemned);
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
    } catch (RuntimeException failure) {
      Log.LOGGER.log(WARNING, "The pool's validator threw; replacing the resource", failure);
    } finally {
      if (!valid) {
        update(() -> rejected++);
        destroy(resource);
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
      if (failure instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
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

  // Not through update: the factory may have used up the heap, and a lambda is an allocation.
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
        countCondemned();
      }
      return resource;
    } finally {
      publishAndUnlock();
    }
  }

  private void countCondemned() {
    inService--;
    destroying++;
  }

  private void runDestroyer(T resource) {
    try {
      destroyer.accept(resource);
    } catch (RuntimeException failure) {
      Log.LOGGER.log(WARNING, "The pool's destroyer threw; dropping the resource", failure);
    } finally {
      update(
          () -> {
            destroying--;
            destroyed++;
          });
    }
  }

  private void update(Runnable change) {
    lock.lock();
    try {
      change.run();
    } finally {
      publishAndUnlock();
    }
  }

  private void publishAndUnlock() {
    surplus = inService > limit;
    lock.unlock();
  }
}
