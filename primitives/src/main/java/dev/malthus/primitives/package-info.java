/** Blocking primitives that keep few threads hot and starve nobody. */
@NullMarked
package dev.malthus.primitives;

import org.jspecify.annotations.NullMarked;
