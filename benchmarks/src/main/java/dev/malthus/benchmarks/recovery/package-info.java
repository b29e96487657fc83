/** Connection pools on a bad day: a spike of calls, and a database server that restarts. */
@NullMarked
package dev.malthus.benchmarks.recovery;

import org.jspecify.annotations.NullMarked;
