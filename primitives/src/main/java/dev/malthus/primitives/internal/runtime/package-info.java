/**
 * What the JVM does not tell directly: how much stack is left, and what kind a thread is. The
 * module exports this package to {@code dev.malthus.pools} alone, so the two must be of one
 * release.
 */
@NullMarked
package dev.malthus.primitives.internal.runtime;

import org.jspecify.annotations.NullMarked;
