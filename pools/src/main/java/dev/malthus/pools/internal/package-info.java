/** Helpers that the executors and the pools share. The module does not export this package. */
@NullMarked
package dev.malthus.pools.internal;

import org.jspecify.annotations.NullMarked;
