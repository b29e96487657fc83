/**
 * The machinery of the executors. The module does not export this package.
 *
 * <p>A pool from the builder is an {@code ElasticPool}, which joins three pieces that know nothing
 * of each other:
 *
 * <ul>
 *   <li>{@code Room} decides whether the pool accepts a task.
 *   <li>{@code Crew} decides how many threads there are.
 *   <li>{@code Turns} decides how many tasks run at once. In an adaptive pool a {@code Sampler}
 *       moves that limit: it looks at the workers through a {@code Probe}, and asks a {@code
 *       Limiter}, which is pure arithmetic, what the limit should be.
 * </ul>
 *
 * <p>Tasks wait in the {@code TicketLine}, and meet their workers in the {@code Backlog}. {@code
 * WorkLoop} is what a worker does.
 *
 * <p>A pool from a constructor is the JDK's, with an {@code IdleFirstQueue} around its queue.
 */
@NullMarked
package dev.malthus.pools.internal.executor;

import org.jspecify.annotations.NullMarked;
