/** The catalogue: which contenders meet on which workload, and the targets. */
@NullMarked
package dev.malthus.benchmarks.rows;

import org.jspecify.annotations.NullMarked;
