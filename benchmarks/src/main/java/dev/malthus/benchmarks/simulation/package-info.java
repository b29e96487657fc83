/** A discrete-event simulation of RandArray on a machine with any number of CPUs. */
@NullMarked
package dev.malthus.benchmarks.simulation;

import org.jspecify.annotations.NullMarked;
