package dev.malthus.primitives;

/**
 * A snapshot of a {@link CrBlockingQueue}. Its parts are read one after another.
 *
 * @param size the elements in the queue
 * @param capacity the most it can hold; {@link Integer#MAX_VALUE} if it is unbounded
 * @param producers the waiting for room
 * @param consumers the waiting for elements
 */
public record QueueStats(int size, int capacity, WaitStats producers, WaitStats consumers) {}
