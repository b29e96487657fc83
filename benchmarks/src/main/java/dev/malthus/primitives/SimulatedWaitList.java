package dev.malthus.primitives;

import dev.malthus.primitives.internal.waiting.WaitList;
import dev.malthus.primitives.internal.waiting.Waiter;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.NullMarked;
import org.jspecify.annotations.Nullable;

/**
 * Lets the simulation drive the library's own wait list, which is not exported. It belongs to the
 * benchmarks, works only on the class path, and decides nothing itself.
 *
 * @param <T> a simulated thread
 */
@NullMarked
public final class SimulatedWaitList<T> {
  private final WaitList list;
  private final Map<T, Waiter> waiters = new HashMap<>();
  private final Map<Waiter, T> threads = new HashMap<>();

  /** Takes a clock in nanoseconds, and a source of numbers uniform in [0, 1). */
  public SimulatedWaitList(AdmissionPolicy policy, LongSupplier clock, DoubleSupplier random) {
    list = new WaitList(policy.rules, clock, random);
  }

  /** Adds a thread that must wait. */
  public void add(T thread) {
    Waiter waiter = new Waiter(1, Waiter.NO_DEADLINE);
    waiters.put(thread, waiter);
    threads.put(waiter, thread);
    list.add(waiter);
  }

  /** Notes a grant to a thread, which leaves the list if it was waiting. */
  public void granted(T thread) {
    list.overtaken(1);
    Waiter waiter = waiters.remove(thread);
    if (waiter != null) {
      threads.remove(waiter);
      list.remove(waiter);
    }
  }

  /** Returns whether a running thread may take a free lock, ahead of whoever waits. */
  public boolean admitsRunningThread() {
    return list.reserved() == null && list.admits(1);
  }

  /** Returns the waiter that is next, if any. */
  public @Nullable T next() {
    Waiter next = list.next();
    return next == null ? null : Objects.requireNonNull(threads.get(next));
  }
}
