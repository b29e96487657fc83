/** Publishes executors and pools through JMX, for which it needs {@code java.management}. */
@NullMarked
package dev.malthus.pools.jmx;

import org.jspecify.annotations.NullMarked;
