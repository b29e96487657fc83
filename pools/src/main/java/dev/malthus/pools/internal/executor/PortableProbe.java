package dev.malthus.pools.internal.executor;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;

/**
 * Infers from what the JVM knows on every system. A runnable thread in Java code wants a processor.
 * One in native code may be blocked on a socket, or may compute, as a {@code Deflater} does.
 *
 * <p>A thread's own CPU clock cannot tell which, because it also stands still while the thread
 * waits for a processor, and on Windows it moves in steps of 15.6 ms. So the threads in native code
 * are judged together: they compute if the workers use much more CPU time than those that are seen
 * in Java code can account for.
 */
final class PortableProbe implements Probe {
  /** Spans a few steps of the coarsest CPU clock. */
  private static final double MEMORY_NANOS = MILLISECONDS.toNanos(40);

  /** The share of the processors that native code must keep busy to count as computing. */
  private static final double COMPUTING_SHARE = 0.5;

  private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();

  // The sums of the present round.
  private double processorsUsed;
  private int inJava;

  /** The recent share of the processors that native code has used. */
  private double nativeShare = 1;

  private long lastRound;

  static boolean works() {
    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    return threads.isThreadCpuTimeSupported() && threads.isThreadCpuTimeEnabled();
  }

  @Override
  public Watch watchCurrentThread() {
    return new ThreadWatch();
  }

  @Override
  public void endRound(long now, double weight, int processors) {
    double inNative = processorsUsed * weight - Math.min(inJava * weight, processors);
    // After a pause in the sampling, one round is too little to go by.
    double step = lastRound == 0 ? 0 : Math.min((now - lastRound) / MEMORY_NANOS, 0.25);
    nativeShare += step * (inNative / processors - nativeShare);
    lastRound = now;
    processorsUsed = 0;
    inJava = 0;
  }

  private final class ThreadWatch implements Watch {
    @SuppressWarnings("deprecation") // Its successor, threadId, is not in Java 17.
    private final long id = Thread.currentThread().getId();

    private long lastLook = System.nanoTime();
    private long lastCpuNanos = threads.getThreadCpuTime(id);

    @Override
    public boolean wantsProcessor(long now) {
      long cpuNanos = threads.getThreadCpuTime(id); // Negative once the clocks are turned off.
      if (cpuNanos >= 0 && lastCpuNanos >= 0 && now - lastLook > 0) {
        processorsUsed += (double) (cpuNanos - lastCpuNanos) / (now - lastLook);
      }
      lastCpuNanos = cpuNanos;
      lastLook = now;
      ThreadInfo info = threads.getThreadInfo(id); // Without a stack, this stops no thread.
      if (info == null || info.getThreadState() != Thread.State.RUNNABLE) {
        return false;
      }
      inJava += info.isInNative() ? 0 : 1;
      return !info.isInNative() || nativeShare >= COMPUTING_SHARE;
    }
  }
}
