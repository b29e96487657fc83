/** The loads that the driver runs: real libraries, real sockets, and gates with timeouts. */
@NullMarked
package dev.malthus.benchmarks.services;

import org.jspecify.annotations.NullMarked;
