package dev.malthus.pools.internal.executor;

import dev.malthus.pools.internal.Log;
import java.lang.invoke.MethodHandles;
import java.util.List;

/** Moves the JVM's errors to a moment when they can do no harm. */
final class Headroom {
  /** Several kilobytes even when compiled, which covers giving back a task's room or its turn. */
  private static final int FRAMES = 256;

  private Headroom() {}

  /** Throws {@link StackOverflowError} now, unless there is stack left to clean up after one. */
  static void requireStack() {
    descend(FRAMES);
  }

  private static int descend(int frames) {
    return frames == 0 ? 0 : descend(frames - 1) ^ frames;
  }

  /** A class whose first use meets a full stack or heap can stay unusable for good. */
  static void initializeClasses() {
    try {
      for (Class<?> type : List.of(Ticket.class, Worker.class, Worker.Standing.class, Log.class)) {
        MethodHandles.lookup().ensureInitialized(type);
      }
    } catch (IllegalAccessException impossible) {
      throw new LinkageError("A class of this package is not accessible", impossible);
    }
  }
}
