/** The catalogue's workloads under JMH. */
@NullMarked
package dev.malthus.benchmarks.jmh;

import org.jspecify.annotations.NullMarked;
