/** A real HTTP service on loopback, and clients that check every response. */
@NullMarked
package dev.malthus.benchmarks.http;

import org.jspecify.annotations.NullMarked;
