package dev.malthus.benchmarks.stress;

import java.util.List;
import java.util.concurrent.ThreadFactory;

/** The kinds of thread. Virtual ones are reached by reflection, as this code also runs on 17. */
public enum Threads {
  PLATFORM,
  VIRTUAL;

  private static final int FIRST_JDK_WITH_VIRTUAL_THREADS = 21;

  static List<Threads> available() {
    return Runtime.version().feature() >= FIRST_JDK_WITH_VIRTUAL_THREADS
        ? List.of(values())
        : List.of(PLATFORM);
  }

  /** Returns a factory of threads that do not keep the JVM alive. */
  public ThreadFactory factory() {
    if (this == PLATFORM) {
      return task -> {
        Thread thread = new Thread(task);
        thread.setDaemon(true);
        return thread;
      };
    }
    try {
      Object builder = Thread.class.getMethod("ofVirtual").invoke(null);
      return (ThreadFactory)
          Class.forName("java.lang.Thread$Builder").getMethod("factory").invoke(builder);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(
          "virtual threads need JDK 21 or later, but this is " + Runtime.version(), e);
    }
  }
}
