/**
 * The machinery of the limiter, which the module does not export. A {@code Limiter} is a semaphore
 * whose size the package {@code restriction} sets, and {@code Holders} knows who has its permits.
 */
@NullMarked
package dev.malthus.pools.internal.limiting;

import org.jspecify.annotations.NullMarked;
