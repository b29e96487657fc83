package dev.malthus.pools.internal;

import static java.lang.System.Logger.Level.WARNING;

/** Reports the failures that no caller can be told of. Until the first, no log system starts. */
public final class Log {
  private Log() {}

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
