package dev.malthus.pools;

import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The idle resources, most recently returned first, as a lock-free stack of ended loans. A loan is
 * pushed at most once, so a top that is unchanged has the same nodes below it: there is no ABA.
 */
final class IdleStack<T> {
  private final AtomicReference<@Nullable Loan<T>> top = new AtomicReference<>();

  void push(Loan<T> ended) {
    do {
      Loan<T> below = top.get();
      ended.below = below;
      ended.depth = depthOf(below) + 1;
    } while (!top.compareAndSet(ended.below, ended));
  }

  @Nullable T pop() {
    while (true) {
      Loan<T> first = top.get();
      if (first == null) {
        return null;
      }
      // If a rival has popped this node and cleared the link, the exchange fails anyway.
      if (top.compareAndSet(first, first.below)) {
        first.below = null;
        return first.empty();
      }
    }
  }

  int size() {
    return depthOf(top.get());
  }

  private static int depthOf(@Nullable Loan<?> node) {
    return node == null ? 0 : node.depth;
  }
}
