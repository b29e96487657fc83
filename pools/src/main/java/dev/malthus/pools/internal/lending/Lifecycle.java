package dev.malthus.pools.internal.lending;

import static java.util.Objects.requireNonNull;

import dev.malthus.pools.CheckedConsumer;
import dev.malthus.pools.CheckedPredicate;
import dev.malthus.pools.internal.Log;
import java.lang.ref.WeakReference;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Calls the user's code, and deals with the exceptions that it throws. An {@link Error} passes
 * through. An {@link InterruptedException} sets the thread's interrupt flag again.
 */
final class Lifecycle<T> {
  private final Settings<T> settings;

  private final Queue<WeakReference<T>> dropped = new ConcurrentLinkedQueue<>();

  // The messages are made ahead, because a full heap may be the very failure that they report.
  private final String validatorThrew;
  private final String resetThrew;
  private final String destroyerThrew;

  Lifecycle(Settings<T> settings) {
    this.settings = settings;
    validatorThrew = "The validator of " + settings.title() + " threw; replacing the resource";
    resetThrew = "The onReturn action of " + settings.title() + " threw; destroying the resource";
    destroyerThrew = "The destroyer of " + settings.title() + " threw; dropping the resource";
  }

  T create() throws Exception {
    for (WeakReference<T> next = dropped.poll(); next != null; next = dropped.poll()) {
      T uncollected = next.get();
      if (uncollected != null) {
        return uncollected;
      }
    }
    return requireNonNull(settings.factory().call(), "the factory returned null");
  }

  /** Creates a resource for the calling borrower, who gets the factory's failure. */
  T createForCaller() {
    try {
      return create();
    } catch (Exception failure) {
      restoreInterrupt(failure);
      throw creationFailure(failure);
    }
  }

  /** Returns what a borrower should throw for the factory's failure, unless that is an Error. */
  RuntimeException creationFailure(Throwable failure) {
    if (failure instanceof Error error) {
      throw error;
    }
    String message =
        "The factory of " + settings.title() + " could not create a resource: " + failure;
    return settings.creationFailure().apply(message, failure);
  }

  boolean isValid(T resource) {
    CheckedPredicate<? super T> validator = settings.validator();
    try {
      return validator == null || validator.test(resource);
    } catch (Exception failure) {
      warn(validatorThrew, failure);
      return false;
    }
  }

  /** Runs the action for a returned resource, and tells whether it succeeded. */
  boolean reset(T resource) {
    CheckedConsumer<? super T> action = settings.onReturn();
    return action == null || run(action, resource, resetThrew);
  }

  /** A spoiled resource is never revived, because its last borrower may still be using it. */
  void destroy(T resource, boolean spoiled) {
    if (settings.revives() && !spoiled) {
      dropped.add(new WeakReference<>(resource));
    }
    run(settings.destroyer(), resource, destroyerThrew);
  }

  private boolean run(CheckedConsumer<? super T> action, T resource, String warning) {
    try {
      action.accept(resource);
      return true;
    } catch (Exception failure) {
      warn(warning, failure);
      return false;
    }
  }

  private static void warn(String message, Exception failure) {
    Log.warn(message, failure);
    restoreInterrupt(failure);
  }

  private static void restoreInterrupt(Exception failure) {
    if (failure instanceof InterruptedException) {
      Thread.currentThread().interrupt();
    }
  }
}
