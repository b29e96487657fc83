/** Races the sides of a row in separate JVMs and judges the results. */
@NullMarked
package dev.malthus.benchmarks.referee;

import org.jspecify.annotations.NullMarked;
