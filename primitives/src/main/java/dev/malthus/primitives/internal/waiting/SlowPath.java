package dev.malthus.primitives.internal.waiting;

import org.jspecify.annotations.Nullable;

/**
 * The calls that lead from a fast path to a slow one, kept from being inlined.
 *
 * <p>Under contention the slow paths are hot, and HotSpot would copy them into every fast path,
 * which then grows too large to inline into user code and takes seconds to compile on a busy
 * machine. Libraries cannot use the JDK's annotation against that, but HotSpot also declines to
 * inline the methods of a {@code Throwable}. This one is never created or thrown, and on a JVM
 * without that rule only speed changes.
 */
@SuppressWarnings("serial")
final class SlowPath extends Throwable {
  private SlowPath() {}

  static void dispatch(Dispatcher dispatcher) {
    Headroom.requireStack();
    dispatcher.dispatch();
  }

  static Object takeInTurn(Dispatcher dispatcher, int amount, @Nullable Object item) {
    Headroom.requireStack();
    return dispatcher.takeInTurn(amount, item);
  }

  static Object acquire(Contender contender) {
    Headroom.requireStack();
    return contender.acquire();
  }
}
