/** Malthus and its peers, set up and put behind common interfaces. */
@NullMarked
package dev.malthus.benchmarks.contenders;

import org.jspecify.annotations.NullMarked;
