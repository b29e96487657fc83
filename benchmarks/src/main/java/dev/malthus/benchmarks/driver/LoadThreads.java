package dev.malthus.benchmarks.driver;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.Arrays;
import java.util.concurrent.CompletionService;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;

/** Makes the threads that generate a load, as opposed to those of the pool under test. */
public final class LoadThreads {
  /** Longer than any call takes, even while the heap runs out; a slower thread is stuck. */
  public static final long STUCK_SECONDS = 120;

  static final String NAME = "load";

  /** These threads call nothing deep, and there may be thousands. */
  private static final long STACK_BYTES = 512 * 1024;

  private LoadThreads() {}

  /** Returns a new platform thread, which is a daemon. */
  public static Thread platform(Runnable body) {
    Thread thread = new Thread(null, body, NAME, STACK_BYTES);
    thread.setDaemon(true);
    return thread;
  }

  /** Returns a factory of virtual threads, by reflection because we compile for Java 17. */
  public static ThreadFactory virtual() {
    try {
      Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
      return (ThreadFactory)
          Class.forName("java.lang.Thread$Builder").getMethod("factory").invoke(builder);
    } catch (ReflectiveOperationException absent) {
      throw new IllegalArgumentException("virtual threads need JDK 21 or later", absent);
    }
  }

  /** Waits for loops that should end within a time, and adds up their counts. */
  public static long sum(CompletionService<Long> loops, int count, long nanos) throws Exception {
    long deadline = System.nanoTime() + nanos + TimeUnit.SECONDS.toNanos(STUCK_SECONDS);
    long total = 0;
    for (int index = 0; index < count; index++) {
      Future<Long> ended = loops.poll(deadline - System.nanoTime(), TimeUnit.NANOSECONDS);
      if (ended == null) {
        throw stuck();
      }
      total += ended.get();
    }
    return total;
  }

  /** Returns the failure to throw when a load does not end, with the stack of every thread. */
  public static IllegalStateException stuck() {
    return new IllegalStateException(
        Arrays.stream(ManagementFactory.getThreadMXBean().dumpAllThreads(false, false))
            .map(ThreadInfo::toString)
            .collect(Collectors.joining("", "a call never ended:\n", "")));
  }
}
