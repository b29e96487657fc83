package dev.malthus.pools.internal;

import static java.lang.System.Logger.Level.WARNING;

/** Reports the failures that no caller can be told of. Until the first, no log system starts. */
public final class Log {
  /** No constant, because the first use of one allocates. */
  private static final String HEAP = "heap".intern();

  private Log() {}

  /** Logs a failure, unless it is a full heap, on which a log system cannot safely start. */
  public static void warnUnlessHeapIsFull(String message, Throwable failure) {
    String detail = failure instanceof OutOfMemoryError ? failure.getMessage() : null;
    if (detail == null || !detail.contains(HEAP)) {
      warn(message, failure);
    }
  }

  /** Never throws, because its callers are in the middle of recovering. */
  public static void warn(String message, Throwable failure) {
    try {
      System.getLogger("dev.malthus.pools").log(WARNING, message, failure);
    } catch (Throwable ignored) {
      // Whatever exhausted the heap or the threads may break the logger too; nobody is left to
      // tell.
    }
  }
}
