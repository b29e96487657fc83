/**
 * The machinery of the executors. The module does not export this package.
 *
 * <p>A pool from the builder is an {@code ElasticPool}, which joins three pieces:
 *
 * <ul>
 *   <li>{@code Capacity} decides whether the pool accepts a task.
 *   <li>{@code Workers} decides how many threads there are. {@code WorkLoop} is what each does.
 *   <li>{@code Backlog} queues the tasks, each in a {@code Job}, and {@code TaskQueue} is the
 *       user's view of it. An {@code AdaptiveBacklog} holds some back, under a limit that the
 *       package {@code restriction} sets.
 * </ul>
 *
 * <p>A pool from a constructor is the JDK's, with an {@code IdleFirstQueue} around its queue.
 */
@NullMarked
package dev.malthus.pools.internal.executor;

import org.jspecify.annotations.NullMarked;
