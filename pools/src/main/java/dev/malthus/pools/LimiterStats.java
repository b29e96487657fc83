package dev.malthus.pools;

import dev.malthus.primitives.WaitStats;
import java.time.Duration;

/**
 * A snapshot of a limiter. It is exact while the limiter is at rest. Nested calls are not counted.
 *
 * @param limit the calls that may hold a permit now, not counting the cheap ones that pass
 * @param inUse the permits that are open, those of cheap calls included
 * @param admitted the calls that have got a permit
 * @param refused the calls that have timed out, or have found too many callers
 * @param waits the calls that have found no permit free
 * @param totalWait the sum of their waits that have ended, however they ended
 * @param callers the waits in line
 */
public record LimiterStats(
    int limit,
    int inUse,
    long admitted,
    long refused,
    long waits,
    Duration totalWait,
    WaitStats callers) {}
