package dev.malthus.pools.internal.restriction;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

/**
 * How many processors the tasks really get. A container without a CPU limit sees all those of its
 * node, so this compares the CPU time that runnable tasks obtain with the time that passes.
 */
final class ObtainedCpu {
  /** Spans the period of a CPU quota, and several steps of the coarsest CPU clock. */
  private static final long WINDOW_NANOS = MILLISECONDS.toNanos(100);

  /** Runnable tasks that get less of their time than this are short of processors. */
  private static final double STARVED_SHARE = 1.0 / 3;

  /** Tasks that together use less of one processor than this are not computing at all. */
  private static final double ASLEEP_PROCESSORS = 0.05;

  // The sums of the present window.
  private long nanos;
  private long sampledNanos;
  private double runnableNanos;
  private long cpuNanos;

  private int most = Integer.MAX_VALUE;
  private boolean asleep;

  void add(Sample before, Sample after) {
    long elapsed = after.nanos() - before.nanos();
    long span = Math.min(elapsed, BlockingStats.LONGEST_SPAN_NANOS);
    // A crowd delays the sampler, and uses the CPU all that time. But the delay may also be a
    // collector's pause, so it never counts towards the tasks' being starved.
    boolean crowded = before.heldBack() > 0 || before.runnable() >= before.processors();
    nanos += crowded ? elapsed : span;
    sampledNanos += span;
    runnableNanos += (double) span * (after.runnable() + after.passing());
    if (after.cpuNanos() == Sample.UNREAD) {
      return;
    }
    cpuNanos += after.cpuNanos();
    if (sampledNanos >= WINDOW_NANOS) {
      double obtained = (double) cpuNanos / nanos;
      asleep = cpuNanos < ASLEEP_PROCESSORS * sampledNanos;
      // Twice what was obtained leaves room to find out that there is more.
      int possible = (int) Math.max(2, Math.ceil(2 * obtained));
      boolean starved = !asleep && cpuNanos < STARVED_SHARE * runnableNanos;
      most = starved ? possible : Math.max(most, possible);
      nanos = sampledNanos = 0;
      runnableNanos = 0;
      cpuNanos = 0;
    }
  }

  int processors(Sample sample) {
    return Math.min(most, sample.processors());
  }

  /** Whether tasks that look runnable are asleep in the JVM, as on a class initializer. */
  boolean areAsleep() {
    return asleep;
  }
}
