/**
 * Decides how many tasks may run at once. It knows nothing of executors, and is not exported.
 *
 * <p>A client takes a permit of a {@code ConcurrencyLimit} for each task, and reports each thread's
 * tasks to its {@code ObservedThread}. A {@code Sampler} has a {@code Census} look at those threads
 * through a {@code Probe}, and asks the {@code LimitRules}, which are pure arithmetic, what the
 * limit should be. {@code Costs} learns what each kind of task costs, and so which may pass the
 * others. For a limiter, {@code LimiterRules} put a {@code GrowthCap} over those rules.
 */
@NullMarked
package dev.malthus.pools.internal.restriction;

import org.jspecify.annotations.NullMarked;
