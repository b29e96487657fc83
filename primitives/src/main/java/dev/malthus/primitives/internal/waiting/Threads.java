package dev.malthus.primitives.internal.waiting;

import java.lang.invoke.LambdaMetafactory;
import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.function.Predicate;

/** What the engine needs to know about a thread's kind. */
final class Threads {
  private static final Predicate<Thread> IS_VIRTUAL = findIsVirtual();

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

  static boolean isVirtual(Thread thread) {
    return IS_VIRTUAL.test(thread);
  }

  /** Whether {@code isInterrupted} reads the flag. An override could say or do anything. */
  static boolean showsInterrupts(Thread thread) {
    Class<?> type = thread.getClass();
    return type == Thread.class || isVirtual(thread) || INHERITS_IS_INTERRUPTED.get(type);
  }

  /**
   * Builds {@code Thread::isVirtual}, which exists from JDK 21, while this library compiles for 17.
   * A plain method handle would not do, because calling one can allocate.
   */
  @SuppressWarnings("unchecked")
  private static Predicate<Thread> findIsVirtual() {
    MethodHandles.Lookup lookup = MethodHandles.lookup();
    try {
      MethodHandle isVirtual =
          lookup.findVirtual(Thread.class, "isVirtual", MethodType.methodType(boolean.class));
      return (Predicate<Thread>)
          LambdaMetafactory.metafactory(
                  lookup,
                  "test",
                  MethodType.methodType(Predicate.class),
                  isVirtual.type().erase(),
                  isVirtual,
                  isVirtual.type())
              .getTarget()
              .invokeExact();
    } catch (NoSuchMethodException beforeVirtualThreads) {
      return thread -> false;
    } catch (Throwable unexpected) {
      throw new LinkageError("cannot call Thread.isVirtual", unexpected);
    }
  }
}
