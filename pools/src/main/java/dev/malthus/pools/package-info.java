/**
 * Pools of threads, resources and buffers that keep few of their members hot.
 *
 * <ul>
 *   <li>{@link dev.malthus.pools.CrExecutors} makes adaptive and fixed thread pools, and {@link
 *       dev.malthus.pools.CrThreadPoolExecutor#builder()} makes pools that grow and shrink.
 *   <li>{@link dev.malthus.pools.CrLimiter} keeps a server serving in overload.
 *   <li>{@link dev.malthus.pools.CrResourcePool} lends costly objects, such as connections.
 *   <li>{@link dev.malthus.pools.CrBufferPool} lends byte buffers.
 * </ul>
 *
 * <p>No class here orders threads itself. Each waits in a primitive, and inherits the bound of that
 * primitive's {@link dev.malthus.primitives.AdmissionPolicy}.
 *
 * <h2>Memory consistency</h2>
 *
 * <ul>
 *   <li>Submitting a task happens-before the task starts.
 *   <li>Creating a resource happens-before it is lent.
 *   <li>Closing a lease happens-before its resource is validated, lent again or destroyed.
 * </ul>
 */
@NullMarked
package dev.malthus.pools;

import org.jspecify.annotations.NullMarked;
