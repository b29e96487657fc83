package dev.malthus.primitives.internal.runtime;

import org.jspecify.annotations.Nullable;

/** What the library needs to know about a thread's kind. */
public final class Threads {
  /**
   * Null before JDK 21. This library compiles for 17, so it cannot call {@code isVirtual}. A method
   * handle can allocate when it is called, and a native image cannot define a class at run time.
   */
  private static final @Nullable Class<?> VIRTUAL = findVirtualThreadClass();

  private static final ClassValue<Boolean> INHERITS_IS_INTERRUPTED =
      new ClassValue<>() {
        @Override
        protected Boolean computeValue(Class<?> type) {
          try {
            return type.getMethod("isInterrupted").getDeclaringClass() == Thread.class;
          } catch (NoSuchMethodException | LinkageError | SecurityException cannotTell) {
            return false;
          }
        }
      };

  private Threads() {}

  /** Whether a thread needs a carrier in order to run. */
  public static boolean isVirtual(Thread thread) {
    return thread.getClass() == VIRTUAL;
  }

  /** Whether {@code isInterrupted} reads the flag. An override could say or do anything. */
  public static boolean showsInterrupts(Thread thread) {
    Class<?> type = thread.getClass();
    return type == Thread.class || type == VIRTUAL || INHERITS_IS_INTERRUPTED.get(type);
  }

  private static @Nullable Class<?> findVirtualThreadClass() {
    try {
      return Class.forName("java.lang.VirtualThread", false, null);
    } catch (ClassNotFoundException beforeVirtualThreads) {
      return null;
    }
  }
}
