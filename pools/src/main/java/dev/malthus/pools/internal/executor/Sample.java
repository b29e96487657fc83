package dev.malthus.pools.internal.executor;

/**
 * What a pool was doing at one instant. Each running task is counted once: as excused, runnable or
 * blocked.
 *
 * @param nanos the time, on any monotonic clock
 * @param processors the processors that the process may use
 * @param completed the tasks that have ended so far
 * @param heldBack the tasks that wait only because of the limit
 * @param excused the tasks that neither use up the limit nor argue for a higher one: those that
 *     wait for a lock, and those that have run far longer than the rest, as a server's selectors do
 * @param runnable the other tasks that are on a processor, or waiting for one
 * @param blocked the other tasks that wait for anything else
 * @param blockedOnIo those of the blocked tasks that wait in native code, as on a socket or a file
 */
record Sample(
    long nanos,
    int processors,
    long completed,
    int heldBack,
    int excused,
    int runnable,
    int blocked,
    int blockedOnIo) {

  int running() {
    return excused + runnable + blocked;
  }
}
