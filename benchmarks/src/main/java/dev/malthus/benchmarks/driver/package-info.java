/**
 * Measures in this JVM what JMH cannot: loads in slices, whole services, open loops, and the
 * processor time and threads that a load uses.
 */
@NullMarked
package dev.malthus.benchmarks.driver;

import org.jspecify.annotations.NullMarked;
