package dev.malthus.pools.internal.restriction;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

/** How much the tasks have blocked lately, as sums over the samples in which the older fade. */
final class BlockingStats {
  /** The least time over which the sums fade. It spans dozens of samples. */
  private static final double MEMORY_NANOS = (double) MILLISECONDS.toNanos(100);

  /** A longer gap is a collector's pause or a quota's, for which one sample cannot speak. */
  static final long LONGEST_SPAN_NANOS = MILLISECONDS.toNanos(25);

  private double nanos;
  private double blockedNanos;
  private double onIoNanos;
  private double filledNanos;
  private double ended;
  private double peakBlocked;

  /**
   * Adds the time between two samples.
   *
   * @param fill the share of the wanted runnable tasks that the later sample found
   */
  void add(Sample before, Sample after, double fill) {
    long elapsed = Math.max(1, after.nanos() - before.nanos());
    double span = (double) Math.min(elapsed, LONGEST_SPAN_NANOS);
    double justEnded = (double) (after.completed() - before.completed());
    // The past fades only as new tasks replace the running ones. Otherwise a crowd that blocks
    // together and then computes together would be forgotten as blocking, and be let in again.
    double started = Math.max(0, justEnded + after.running() - before.running());
    double replaced = started / Math.max(1, after.running());
    double kept = 1 - Math.min(span / MEMORY_NANOS, replaced);
    nanos = kept * nanos + span;
    blockedNanos = kept * blockedNanos + span * after.blocked();
    onIoNanos = kept * onIoNanos + span * after.blockedOnIo();
    filledNanos = kept * filledNanos + span * fill;
    ended = kept * ended + justEnded;
    double peakFading = 2 * Math.min(elapsed / MEMORY_NANOS, replaced);
    peakBlocked = Math.max(after.blocked(), peakBlocked * Math.exp(-peakFading));
  }

  double meanBlocked() {
    return nanos == 0 ? 0 : blockedNanos / nanos;
  }

  double meanBlockedOnIo() {
    return nanos == 0 ? 0 : onIoNanos / nanos;
  }

  /** How many tasks usually end in the given time. */
  double endedIn(long spanNanos) {
    return nanos == 0 ? 0 : ended * spanNanos / nanos;
  }

  /**
   * How many tasks would be blocked if as many were runnable as are wanted. If only half of those
   * were, twice the tasks are needed, and twice as many will block.
   */
  double blockedWhenFilled() {
    return filledNanos == 0 ? Double.POSITIVE_INFINITY : blockedNanos / filledNanos;
  }

  /** The most tasks that were blocked at once, which fades twice as fast as the sums. */
  double peakBlocked() {
    return peakBlocked;
  }

  /** How long a task is blocked in all, or zero until one has ended. */
  double blockedNanosPerTask() {
    return ended < 1 ? 0 : blockedNanos / ended;
  }
}
