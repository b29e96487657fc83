package dev.malthus.pools;

import dev.malthus.primitives.WaitStats;

/**
 * A snapshot of a {@link CrThreadPoolExecutor}. It is exact while the executor is at rest.
 *
 * @param threads the worker threads
 * @param active the threads that are running a task
 * @param queued the tasks that have not started
 * @param completed the tasks that have ended so far, normally or not
 * @param rejected the tasks rejected so far
 * @param workers the waits of workers for a task
 * @param submitters the waits of submitters for room in the queue
 */
public record ExecutorStats(
    int threads,
    int active,
    int queued,
    long completed,
    long rejected,
    WaitStats workers,
    WaitStats submitters) {}
