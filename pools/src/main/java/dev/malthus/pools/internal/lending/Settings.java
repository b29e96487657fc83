package dev.malthus.pools.internal.lending;

import dev.malthus.pools.CheckedConsumer;
import dev.malthus.pools.CheckedPredicate;
import dev.malthus.primitives.AdmissionPolicy;
import java.util.concurrent.Callable;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a builder has collected. Times are in nanoseconds. An option that is off is null, zero, or
 * for the limits on time {@link Background#NEVER}.
 *
 * @param creators the most creations at once in the background, or zero if borrowers create
 * @param revives whether a sound resource that was destroyed may be used again until it is
 *     collected
 * @param creationFailure makes the exception that tells a borrower of the factory's failure
 */
public record Settings<T>(
    @Nullable String name,
    int maxSize,
    AdmissionPolicy policy,
    Callable<? extends T> factory,
    @Nullable CheckedPredicate<? super T> validator,
    @Nullable CheckedConsumer<? super T> onReturn,
    CheckedConsumer<? super T> destroyer,
    @Nullable Consumer<? super Throwable> onLeak,
    long idleTimeout,
    long maxLifetime,
    long validateAfter,
    int minIdle,
    int creators,
    long createTimeout,
    boolean revives,
    BiFunction<String, Throwable, RuntimeException> creationFailure) {

  /** Names the pool in the middle of a sentence. */
  String title() {
    return name == null ? "the pool" : "the pool '" + name + "'";
  }

  boolean expires() {
    return idleTimeout != Background.NEVER || maxLifetime != Background.NEVER;
  }

  boolean needsUpkeep() {
    return expires() || minIdle > 0 || creators > 0;
  }
}
