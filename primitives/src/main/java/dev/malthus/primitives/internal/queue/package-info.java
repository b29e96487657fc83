/**
 * The blocking queue's two ends, each a gate of the waiting engine, and the slots between them. It
 * is not exported, and may change in any release.
 */
@NullMarked
package dev.malthus.primitives.internal.queue;

import org.jspecify.annotations.NullMarked;
