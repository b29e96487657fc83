/** Loads the shop on each kind of request thread, and prints the comparison. */
@NullMarked
package dev.malthus.application.load;

import org.jspecify.annotations.NullMarked;
