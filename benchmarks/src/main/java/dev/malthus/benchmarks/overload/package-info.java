/** Tomcat under calls that keep arriving and whose clients hang up. */
@NullMarked
package dev.malthus.benchmarks.overload;

import org.jspecify.annotations.NullMarked;
