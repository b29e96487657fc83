/**
 * Checks that need a JVM of their own: {@link Soak}, {@link TimeoutFlood}, {@link VirtualCrowd},
 * and the jcstress tests in {@link HappensBefore} and {@link Termination}. docs/testing.md gives
 * the commands.
 */
@NullMarked
package dev.malthus.benchmarks.stress;

import org.jspecify.annotations.NullMarked;
