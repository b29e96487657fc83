package dev.malthus.pools.internal.restriction;

/**
 * What the tasks were doing at one instant. Each one that holds a permit is counted once: as
 * excused, runnable or blocked.
 *
 * @param nanos the time, on any monotonic clock
 * @param processors the processors that the JVM reports, as far as {@link CpuClocks} credits them
 * @param completed the tasks that have ended so far, without those that passed
 * @param heldBack the tasks that wait only because of the limit
 * @param excused the tasks that neither use up the limit nor argue for a higher one: those that
 *     wait for a lock, and those that have run far longer than the rest, as a server's selectors do
 * @param lasting the second sort of the excused tasks
 * @param runnable the other tasks that are on a processor, or waiting for one
 * @param blocked the other tasks that wait for anything else
 * @param blockedOnIo those of the blocked tasks that wait in native code, as on a socket or a file
 * @param passing the runnable tasks that the limit leaves out: those that passed, or last long
 * @param oldestRunnableNanos the age of the oldest runnable task
 * @param oldestNanos the age of the oldest task, whatever it does
 * @param cpuNanos the CPU time that all tasks have used since it was last read, or {@link #UNREAD}
 * @param spread the squared coefficient of variation of the costs of tasks that hold permits
 * @param virtual whether the tasks are on virtual threads, which share no processor by time slices
 * @param starting those of the runnable tasks that have a permit, but have not begun. A virtual
 *     thread is among them while it waits for a carrier after the limiter's pause for arrivals.
 */
record Sample(
    long nanos,
    int processors,
    long completed,
    int heldBack,
    int excused,
    int lasting,
    int runnable,
    int blocked,
    int blockedOnIo,
    int passing,
    long oldestRunnableNanos,
    long oldestNanos,
    long cpuNanos,
    double spread,
    boolean virtual,
    int starting) {
  static final long UNREAD = -1;

  /** Makes the sample of a moment at which nothing ran. */
  static Sample empty(long nanos, int processors, long completed) {
    return new Sample(nanos, processors, completed, 0, 0, 0, 0, 0, 0, 0, 0, 0, UNREAD, 0, false, 0);
  }

  Sample withoutSpread(int mostPassing) {
    return new Sample(
        nanos,
        processors,
        completed,
        heldBack,
        excused,
        lasting,
        runnable,
        blocked,
        blockedOnIo,
        Math.min(passing, mostPassing),
        oldestRunnableNanos,
        oldestNanos,
        cpuNanos,
        0,
        virtual,
        starting);
  }

  int running() {
    return excused + runnable + blocked;
  }
}
