/** The commands. Each runs rows of one catalogue, so all of them measure the same workloads. */
@NullMarked
package dev.malthus.benchmarks;

import org.jspecify.annotations.NullMarked;
