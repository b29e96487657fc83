/** Micrometer binders. Only this package needs Micrometer, which the application supplies. */
@NullMarked
package dev.malthus.pools.micrometer;

import org.jspecify.annotations.NullMarked;
