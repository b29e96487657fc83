/** Runs one workload in this JVM and measures it. */
@NullMarked
package dev.malthus.benchmarks.harness;

import org.jspecify.annotations.NullMarked;
