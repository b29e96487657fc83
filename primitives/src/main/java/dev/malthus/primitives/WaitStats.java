package dev.malthus.primitives;

import java.time.Duration;

/**
 * A snapshot of the waiting at one primitive. Counts run from its creation. Calls that succeed or
 * fail without joining the line are not counted, so they cost nothing.
 *
 * @param waiting the threads in line now
 * @param parks how often a thread went to sleep; one wait may sleep several times
 * @param promotions the grants made to an eldest waiter because its patience had run out
 * @param timeouts the waits that ended because their time ran out
 * @param longestWait the longest wait that has ended, however it ended
 */
public record WaitStats(
    int waiting, long parks, long promotions, long timeouts, Duration longestWait) {}
