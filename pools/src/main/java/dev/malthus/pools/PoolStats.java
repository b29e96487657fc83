package dev.malthus.pools;

import dev.malthus.primitives.WaitStats;

/**
 * A snapshot of a resource or buffer pool. It is exact while the pool is at rest.
 *
 * @param maxSize the most resources that may be alive
 * @param lent the resources that borrowers hold, or that are being validated for them
 * @param idle the resources that are ready to be lent
 * @param created the resources created so far
 * @param destroyed the resources destroyed so far, for any reason
 * @param rejected the resources that the validator has turned down so far
 * @param borrowers the waits of threads that found every resource lent
 */
public record PoolStats(
    int maxSize,
    int lent,
    int idle,
    long created,
    long destroyed,
    long rejected,
    WaitStats borrowers) {}
