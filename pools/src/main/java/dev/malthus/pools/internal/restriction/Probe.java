package dev.malthus.pools.internal.restriction;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * Tells whether a thread that Java calls runnable really wants a processor. {@code Thread.getState}
 * gives that state also to a thread that is blocked in native code, as on a socket or a file.
 *
 * <p>A probe serves one sampler. Only {@link #watchCurrentThread} is called by several threads.
 */
interface Probe {
  /** The system property that chooses a probe: {@code linux}, {@code portable} or {@code none}. */
  String PROPERTY = "dev.malthus.pools.probe";

  /** The means to look at one thread. */
  interface Watch {
    /** For a virtual thread, which parks when it waits for a socket, and has no CPU clock. */
    Watch VIRTUAL =
        new Watch() {
          @Override
          public boolean wantsProcessor(long now) {
            return true;
          }

          @Override
          public long cpuNanos() {
            return -1;
          }
        };

    /** Whether the thread is running, or waiting for a processor. */
    boolean wantsProcessor(long now);

    /** The CPU time that the thread has used, or a negative number. Any thread may ask. */
    long cpuNanos();
  }

  Watch watchCurrentThread();

  /**
   * Ends a round of looks.
   *
   * @param weight how many threads each one that was looked at stands for
   */
  default void endRound(long now, double weight, int processors) {}

  /** Returns the best probe that works here, unless the property chooses another. */
  static @Nullable Probe choose() {
    String choice = System.getProperty(PROPERTY, "").toLowerCase(Locale.ROOT);
    return switch (choice) {
      case "" -> LinuxProbe.works() ? linux() : portable();
      case "linux" -> LinuxProbe.works() ? linux() : null;
      case "portable" -> portable();
      case "none" -> null;
      default ->
          throw new IllegalArgumentException(
              PROPERTY + " must be linux, portable or none, but is \"" + choice + "\"");
    };
  }

  private static Probe linux() {
    return new LinuxProbe(JvmThreads.ifAvailable());
  }

  private static @Nullable Probe portable() {
    JvmThreads jvm = JvmThreads.ifAvailable();
    return jvm != null && jvm.describesThreads && jvm.hasCpuClocks()
        ? new PortableProbe(jvm)
        : null;
  }
}
