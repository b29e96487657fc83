package dev.malthus.primitives;

import java.util.concurrent.ThreadLocalRandom;
import java.util.function.DoubleSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Applies an {@link AdmissionPolicy}: the only place that decides who goes next. This is the
 * paper's passive list. It neither blocks nor synchronizes; its owner must serialize all calls.
 */
final class WaitList {
  /*
   * Every waiter is on two doubly linked lists. Grant order runs from head to tail, and a newcomer
   * joins at either end. Arrival order runs from eldest to youngest. The second is needed because
   * appended newcomers sit behind the eldest, so the tail says nothing about age.
   *
   * A round begins whenever a waiter becomes the eldest. Only the current round is tracked.
   */

  private final AdmissionPolicy policy;
  private final LongSupplier clock;
  private final DoubleSupplier random;

  private @Nullable Waiter head;
  private @Nullable Waiter tail;
  private @Nullable Waiter eldest;
  private @Nullable Waiter youngest;
  private int size;

  /** No waiter needs less. Removals leave it too low until a search fails and corrects it. */
  private int smallestAmount;

  private long roundStart;
  private int overtakesLeft;

  WaitList(AdmissionPolicy policy) {
    this(policy, System::nanoTime, () -> ThreadLocalRandom.current().nextDouble());
  }

  /** Takes a clock in nanoseconds, and a source of numbers uniform in [0, 1). */
  WaitList(AdmissionPolicy policy, LongSupplier clock, DoubleSupplier random) {
    this.policy = policy;
    this.clock = clock;
    this.random = random;
  }

  void add(Waiter waiter) {
    if (random.getAsDouble() < policy.appendProbability()) {
      joinInGrantOrder(tail, waiter);
      joinInGrantOrder(waiter, null);
    } else {
      joinInGrantOrder(waiter, head);
      joinInGrantOrder(null, waiter);
    }
    joinInArrivalOrder(youngest, waiter);
    joinInArrivalOrder(waiter, null);
    waiter.listed = true;
    smallestAmount = size == 0 ? waiter.amount : Math.min(smallestAmount, waiter.amount);
    size++;
  }

  /** Unlinks a waiter that was served or gave up. Does nothing if it is not listed. */
  void remove(Waiter waiter) {
    if (!waiter.listed) {
      return;
    }
    joinInGrantOrder(waiter.ahead, waiter.behind);
    joinInArrivalOrder(waiter.older, waiter.younger);
    waiter.ahead = null;
    waiter.behind = null;
    waiter.older = null;
    waiter.younger = null;
    waiter.listed = false;
    size--;
  }

  /** Counts grants against the eldest. Call it before removing the waiter that was served. */
  void overtaken(int grants) {
    overtakesLeft = Math.max(0, overtakesLeft - grants);
  }

  /** How many more grants may pass the eldest before the clock alone decides. */
  int overtakesLeft() {
    return overtakesLeft;
  }

  /** Returns the eldest if its patience has run out. */
  @Nullable Waiter due() {
    if (eldest == null || !policy.hasPatience() || overtakesLeft > 0) {
      return null;
    }
    return clock.getAsLong() - roundStart >= policy.patienceNanos ? eldest : null;
  }

  /** Returns the waiter that nobody may pass, even while its request cannot be met. */
  @Nullable Waiter reserved() {
    return policy.isStrictFifo() ? head : due();
  }

  /** Returns the waiter nearest the head whose request fits, ignoring any reservation. */
  @Nullable Waiter firstThatFits(int available) {
    if (available < smallestAmount) {
      return null;
    }
    int smallest = Integer.MAX_VALUE;
    for (Waiter waiter = head; waiter != null; waiter = waiter.behind) {
      if (waiter.amount <= available) {
        return waiter;
      }
      smallest = Math.min(smallest, waiter.amount);
    }
    smallestAmount = smallest;
    return null;
  }

  /** Returns the waiter that gets the next grant where every request is for one unit. */
  @Nullable Waiter next() {
    Waiter reserved = reserved();
    return reserved != null ? reserved : head;
  }

  /**
   * Whether a running thread may take this amount, ignoring any reservation. Without barging it may
   * take only what no waiter can use.
   */
  boolean admits(int amount) {
    return size == 0 || policy.barging() || amount < smallestAmount;
  }

  /** Whether waiters that are added one after another mostly come out in reverse. */
  boolean reversesArrivals() {
    return policy.appendProbability() < 0.5;
  }

  int smallestAmount() {
    return smallestAmount;
  }

  int size() {
    return size;
  }

  boolean contains(Thread thread) {
    for (Waiter waiter = head; waiter != null; waiter = waiter.behind) {
      if (thread.equals(waiter.thread)) {
        return true;
      }
    }
    return false;
  }

  /** Makes two waiters neighbours; null stands for the end of the list. */
  private void joinInGrantOrder(@Nullable Waiter ahead, @Nullable Waiter behind) {
    if (ahead == null) {
      head = behind;
    } else {
      ahead.behind = behind;
    }
    if (behind == null) {
      tail = ahead;
    } else {
      behind.ahead = ahead;
    }
  }

  private void joinInArrivalOrder(@Nullable Waiter older, @Nullable Waiter younger) {
    if (older == null) {
      beginRound(younger);
    } else {
      older.younger = younger;
    }
    if (younger == null) {
      youngest = older;
    } else {
      younger.older = older;
    }
  }

  private void beginRound(@Nullable Waiter newEldest) {
    eldest = newEldest;
    if (newEldest != null && policy.hasPatience()) {
      roundStart = clock.getAsLong();
      overtakesLeft = policy.patienceOvertakes();
    }
  }
}
