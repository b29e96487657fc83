package dev.malthus.pools.internal.restriction;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.List;
import java.util.function.LongSupplier;

/**
 * Reads the CPU clocks of the threads, and keeps the most processors that they have used at once.
 *
 * <p>A container without a CPU limit sees all the processors of its node, and a task that has
 * started cannot be taken back. So the count starts low, and rises as the tasks prove it. {@link
 * ObtainedCpu} lowers it again when they are starved.
 */
final class CpuClocks {
  /** The processors that an executor takes on trust. Their first limit fills four times as many. */
  static final int TRUSTED = 16;

  /** Reading every thread's clock costs about as much as the looks of one sample. */
  private static final long EVERY_NANOS = MILLISECONDS.toNanos(20);

  private final LongSupplier nanoTime;
  private long readAt;
  private volatile int credible;

  CpuClocks(int trusted, LongSupplier nanoTime) {
    this.credible = trusted;
    this.nanoTime = nanoTime;
    this.readAt = nanoTime.getAsLong() - EVERY_NANOS;
  }

  /** How many of the processors that the JVM reports may be counted on. Any thread may ask. */
  int processors(int reported) {
    return Math.min(reported, credible);
  }

  /** Returns the CPU time used since the last reading, or {@link Sample#UNREAD}. */
  long read(List<ObservedThread> threads, long now) {
    long before = readAt;
    if (now - before < EVERY_NANOS) {
      return Sample.UNREAD;
    }
    readAt = now;
    long used = sum(threads, Math.min(now - before, 2 * EVERY_NANOS));
    // The sampler may have lost its processor since it read the time, while the clocks ran on.
    double obtained = (double) used / (nanoTime.getAsLong() - before);
    // Twice what was obtained leaves room to find out that there is more.
    credible = (int) Math.max(credible, Math.rint(2 * obtained));
    return used;
  }

  private static long sum(List<ObservedThread> threads, long span) {
    long sum = Sample.UNREAD;
    for (ObservedThread observed : threads) {
      long used = observed.newCpuNanos();
      if (used < 0 && observed.isInTask() && observed.thread.getState() == Thread.State.RUNNABLE) {
        // Without a clock, a thread gives no reason to think that processors are short.
        used = span;
      }
      sum = used < 0 ? sum : Math.max(0, sum) + used;
    }
    return sum;
  }
}
