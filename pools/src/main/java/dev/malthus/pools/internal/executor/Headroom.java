package dev.malthus.pools.internal.executor;

import dev.malthus.pools.internal.Log;
import dev.malthus.pools.internal.StackRoom;
import java.lang.invoke.MethodHandles;
import java.util.List;
import java.util.concurrent.TimeUnit;

/** Moves the JVM's errors to a moment when they can do no harm. */
final class Headroom {
  /** No constant, because the first use of one allocates. */
  private static final String HEAP = "heap".intern();

  private Headroom() {}

  /** Logs a failure, unless it is a full heap, on which a log system cannot safely start. */
  static void warnUnlessHeapIsFull(String message, Throwable failure) {
    String detail = failure instanceof OutOfMemoryError ? failure.getMessage() : null;
    if (detail == null || !detail.contains(HEAP)) {
      Log.warn(message, failure);
    }
  }

  /** A class whose first use meets a full stack or heap can stay unusable for good. */
  static void initializeClasses() {
    // A worker reads its keep-alive through this method, which has a hidden class of its own.
    long unused = TimeUnit.NANOSECONDS.convert(0, TimeUnit.NANOSECONDS);
    try {
      for (Class<?> type :
          List.of(Ticket.class, Worker.class, Worker.Standing.class, Log.class, StackRoom.class)) {
        MethodHandles.lookup().ensureInitialized(type);
      }
    } catch (IllegalAccessException impossible) {
      throw new LinkageError("A class of this package is not accessible", impossible);
    }
  }
}
