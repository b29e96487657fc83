package dev.malthus.pools.internal.restriction;

import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import org.jspecify.annotations.Nullable;

/** What the optional module {@code java.management} tells of threads. No call stops a thread. */
final class JvmThreads {
  /** What a thread is doing, as far as the JVM knows. */
  enum Doing {
    /** It runs Java code, or waits while the JVM works for it, as on a collection. */
    JAVA,
    /** It is in native code, where it may compute or block. */
    NATIVE,
    /** It is parked, asleep, waiting for a monitor, or has ended. */
    WAITING,
    /** This JVM cannot be asked. */
    UNKNOWN
  }

  private final ThreadMXBean threads = ManagementFactory.getThreadMXBean();

  /** OpenJ9 stops every thread in order to describe one. */
  final boolean describesThreads = !System.getProperty("java.vm.name", "").contains("J9");

  private JvmThreads() {}

  /** Returns null if the module is absent, or may not be used. */
  static @Nullable JvmThreads ifAvailable() {
    try {
      JvmThreads jvm = new JvmThreads();
      // These throw if a security manager forbids them, or the JVM lacks them.
      jvm.doing(currentId());
      jvm.cpuNanos(currentId());
      return jvm;
    } catch (RuntimeException | Error unavailable) {
      return null;
    }
  }

  @SuppressWarnings("deprecation") // Its successor, threadId, is not in Java 17.
  static long currentId() {
    return Thread.currentThread().getId();
  }

  Doing doing(long id) {
    if (!describesThreads) {
      return Doing.UNKNOWN;
    }
    ThreadInfo info = threads.getThreadInfo(id);
    if (info == null || info.getThreadState() != Thread.State.RUNNABLE) {
      return Doing.WAITING;
    }
    return info.isInNative() ? Doing.NATIVE : Doing.JAVA;
  }

  boolean hasCpuClocks() {
    return threads.isThreadCpuTimeSupported() && threads.isThreadCpuTimeEnabled();
  }

  /** The thread's CPU time, or a negative number if the clocks have been turned off. */
  long cpuNanos(long id) {
    return threads.isThreadCpuTimeSupported() ? threads.getThreadCpuTime(id) : -1;
  }
}
