package dev.malthus.benchmarks.contenders;

import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The LIFO-CR lock of the paper's appendix, as a baseline: a stack of waiters, with direct hand-off
 * to the newest, and once in a while to the eldest.
 */
public final class LifoCrLock implements Mutex {
  /*
   * The top of the stack is null when the lock is free, and otherwise a chain of waiters that ends
   * in HELD. Any thread pushes, but only the owner pops or edits links, so there is no ABA.
   */

  /** The paper's rate: one release in this many goes to the eldest. */
  private static final int PROMOTION_PERIOD = 1000;

  /** Pauses before parking: some microseconds, about what a context switch costs. */
  private static final int SPINS = Runtime.getRuntime().availableProcessors() > 1 ? 256 : 0;

  private static final Waiter HELD = new Waiter();

  private static final class Waiter {
    final Thread thread = Thread.currentThread();
    Waiter below = this;
    volatile boolean granted;
  }

  private final AtomicReference<@Nullable Waiter> top = new AtomicReference<>();

  @Override
  public void run(Runnable section) {
    if (!top.compareAndSet(null, HELD)) {
      lockSlowly();
    }
    try {
      section.run();
    } finally {
      unlock();
    }
  }

  private void lockSlowly() {
    Waiter waiter = new Waiter();
    while (true) {
      Waiter seen = top.get();
      if (seen == null) {
        if (top.compareAndSet(null, HELD)) {
          return;
        }
      } else {
        waiter.below = seen;
        if (top.compareAndSet(seen, waiter)) {
          break;
        }
      }
    }
    for (int spin = 0; spin < SPINS && !waiter.granted; spin++) {
      Thread.onSpinWait();
    }
    while (!waiter.granted) {
      LockSupport.park(this);
    }
  }

  private void unlock() {
    if (top.compareAndSet(HELD, null)) {
      return;
    }
    Waiter next = ThreadLocalRandom.current().nextInt(PROMOTION_PERIOD) == 0 ? eldest() : pop();
    next.granted = true;
    LockSupport.unpark(next.thread);
  }

  private Waiter pop() {
    while (true) {
      Waiter newest = newest();
      if (top.compareAndSet(newest, newest.below)) {
        return newest;
      }
    }
  }

  private Waiter eldest() {
    Waiter above = newest();
    if (above.below == HELD) {
      return pop();
    }
    while (above.below.below != HELD) {
      above = above.below;
    }
    Waiter eldest = above.below;
    above.below = HELD;
    return eldest;
  }

  private Waiter newest() {
    return Objects.requireNonNull(top.get(), "the lock is not held");
  }
}
