/** Turns raw results into the tables and plots of the performance page. */
@NullMarked
package dev.malthus.benchmarks.report;

import org.jspecify.annotations.NullMarked;
