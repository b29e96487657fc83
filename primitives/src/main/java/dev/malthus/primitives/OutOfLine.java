package dev.malthus.primitives;

import org.jspecify.annotations.Nullable;

/**
 * The three calls that lead from a fast path to a slow one, kept from being inlined.
 *
 * <p>Under contention the slow paths are hot, and HotSpot would copy them into every fast path,
 * which then grows too large to inline into user code and takes seconds to compile on a busy
 * machine. Libraries cannot use the JDK's annotation against that, but HotSpot also declines to
 * inline the methods of a {@code Throwable}. This one is never created or thrown, and on a JVM
 * without that rule only speed changes.
 */
@SuppressWarnings("serial")
final class OutOfLine extends Throwable {
  private OutOfLine() {}

  static void dispatch(Dispatcher dispatcher) {
    dispatcher.dispatch();
  }

  static @Nullable Object attemptInTurn(Dispatcher dispatcher, int amount, @Nullable Object item) {
    return dispatcher.attemptInTurn(amount, item);
  }

  static @Nullable Object contend(
      Gate gate, int amount, @Nullable Object item, Wait.Mode mode, long nanos) {
    return gate.contend(amount, item, mode, nanos);
  }
}
