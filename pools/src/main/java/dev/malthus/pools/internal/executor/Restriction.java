package dev.malthus.pools.internal.executor;

import org.jspecify.annotations.Nullable;

/**
 * What a pool tells whoever sets the limit of its {@link Turns}. The defaults are those of a pool
 * that restricts nothing. No method throws, or waits for anything but a monitor.
 */
interface Restriction {
  Restriction NONE = new Restriction() {};

  /** Looks at a new worker's thread before it starts. */
  default void vet(Thread thread) {}

  /** Returns the means to observe the current thread, a worker's, or null if there are none. */
  default @Nullable Subject enrolCurrentThread() {
    return null;
  }

  /** If this is false, a worker must call {@link #taskHeldBack} when a task finds no turn. */
  default boolean knowsOfHeldBackTasks() {
    return true;
  }

  default void taskHeldBack() {}

  default void taskBegan() {}

  default void turnGivenBack() {}

  /** Follows the pool's termination. */
  default void close() {}

  /** Why the restriction has been lifted for good, or null if it has not. */
  default @Nullable String whyOff() {
    return null;
  }
}
