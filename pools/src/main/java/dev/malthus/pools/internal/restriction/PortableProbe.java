package dev.malthus.pools.internal.restriction;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.malthus.pools.internal.restriction.JvmThreads.Doing;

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

  private final JvmThreads jvm;

  // The sums of the present round.
  private double processorsUsed;
  private int inJava;

  /** The recent share of the processors that native code has used. */
  private double nativeShare = 1;

  private long lastRound;

  PortableProbe(JvmThreads jvm) {
    this.jvm = jvm;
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
    private final long id = JvmThreads.currentId();
    private long lastLook = System.nanoTime();
    private long lastCpuNanos = jvm.cpuNanos(id);

    @Override
    public long cpuNanos() {
      return jvm.cpuNanos(id);
    }

    @Override
    public boolean wantsProcessor(long now) {
      long cpuNanos = jvm.cpuNanos(id);
      if (cpuNanos >= 0 && lastCpuNanos >= 0 && now - lastLook > 0) {
        processorsUsed += (double) (cpuNanos - lastCpuNanos) / (now - lastLook);
      }
      lastCpuNanos = cpuNanos;
      lastLook = now;
      Doing doing = jvm.doing(id);
      inJava += doing == Doing.JAVA ? 1 : 0;
      return doing == Doing.JAVA || (doing == Doing.NATIVE && nativeShare >= COMPUTING_SHARE);
    }
  }
}
