package dev.malthus.benchmarks.driver;

import com.sun.management.ThreadMXBean;
import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;

/**
 * A snapshot of the CPU time and allocation of every Java thread but the {@link BusyThreads}.
 *
 * <p>The JDK's process clock ticks every 10 ms, which is a large part of what a light load uses in
 * a run, and it includes the compiler. The threads' own clocks count nanoseconds. The collector's
 * threads are not among them, so its pauses are added.
 */
final class Usage {
  private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

  private final Map<Long, Long> cpuNanos;
  private final Map<Long, Long> allocatedBytes;
  private final long collectorMillis;

  Usage() {
    long[] ids =
        Arrays.stream(THREADS.getThreadInfo(THREADS.getAllThreadIds()))
            .filter(thread -> thread != null && !thread.getThreadName().equals(BusyThreads.NAME))
            .mapToLong(ThreadInfo::getThreadId)
            .toArray();
    cpuNanos = byThread(ids, THREADS.getThreadCpuTime(ids));
    allocatedBytes = byThread(ids, THREADS.getThreadAllocatedBytes(ids));
    collectorMillis =
        ManagementFactory.getGarbageCollectorMXBeans().stream()
            .mapToLong(GarbageCollectorMXBean::getCollectionTime)
            .sum();
  }

  long cpuNanosSince(Usage earlier) {
    return growth(earlier.cpuNanos, cpuNanos)
        + TimeUnit.MILLISECONDS.toNanos(collectorMillis - earlier.collectorMillis);
  }

  long allocatedBytesSince(Usage earlier) {
    return growth(earlier.allocatedBytes, allocatedBytes);
  }

  /** Counts the threads that have run since an earlier snapshot, and whose names pass a test. */
  long threadsRunSince(Usage earlier, Predicate<String> counted) {
    return cpuNanos.entrySet().stream()
        .filter(entry -> entry.getValue() > earlier.cpuNanos.getOrDefault(entry.getKey(), 0L))
        .map(entry -> THREADS.getThreadInfo(entry.getKey()))
        .filter(thread -> thread != null && counted.test(thread.getThreadName()))
        .count();
  }

  private static Map<Long, Long> byThread(long[] ids, long[] values) {
    Map<Long, Long> map = new HashMap<>();
    for (int index = 0; index < ids.length; index++) {
      // A thread that has ended reads as -1.
      if (values[index] >= 0) {
        map.put(ids[index], values[index]);
      }
    }
    return map;
  }

  private static long growth(Map<Long, Long> before, Map<Long, Long> after) {
    return after.entrySet().stream()
        .mapToLong(entry -> entry.getValue() - before.getOrDefault(entry.getKey(), 0L))
        .sum();
  }
}
