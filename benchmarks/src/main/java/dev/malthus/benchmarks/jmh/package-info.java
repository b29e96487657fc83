/**
 * Plain JMH benchmarks of the primitives, with parameters for the side and the work. JMH's own
 * {@code -t} sets the threads. Run them with {@code -prof dev.malthus.benchmarks.jmh.WallClock}
 * when threads outnumber processors; {@link WallClock} says why.
 */
@NullMarked
package dev.malthus.benchmarks.jmh;

import org.jspecify.annotations.NullMarked;
