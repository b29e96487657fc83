package dev.malthus.primitives.internal.waiting;

import org.jspecify.annotations.Nullable;

/**
 * The waiters of a {@link WaitList} from head to tail, able to say at once which is the first whose
 * request fits, how small the smallest request is, and when the nearest deadline starts to matter.
 */
final class GrantOrder {
  /*
   * A plain list would have to be searched for those answers, so this is a binary tree: all that is
   * `ahead` of a waiter comes before it, and all that is `behind` comes after. Each waiter holds the
   * least values of its subtree. The tree stays shallow because it is a treap: every waiter has a
   * scrambled number, its weight, and lies above the lighter ones. The waiters are the nodes, so
   * nothing is allocated. Adding and searching take about ln(n) steps, ten at 20,000 waiters.
   * Removing takes a constant number on average, and ln(n) if the waiter held a least value.
   */

  /** The time that never comes. */
  static final long NEVER = Long.MAX_VALUE;

  /** After one part in this many of its timeout, a waiter needs arrival order. */
  private static final int HURRY_AFTER_ONE_IN = 8;

  /** After one part in this many, it also needs running threads to stop passing the line. */
  private static final int DUE_AFTER_ONE_IN = 2;

  private @Nullable Waiter root;

  void add(Waiter waiter, boolean atTail) {
    Waiter parent = null;
    Waiter lighter = root;
    while (lighter != null && weight(lighter) > weight(waiter)) {
      parent = lighter;
      lighter = atTail ? lighter.behind : lighter.ahead;
    }
    link(waiter, !atTail, lighter);
    link(parent, atTail, waiter);
    summarize(waiter);
    summarizeUpFrom(parent);
  }

  void remove(Waiter waiter) {
    while (waiter.ahead != null && waiter.behind != null) {
      lift(weight(waiter.ahead) > weight(waiter.behind) ? waiter.ahead : waiter.behind, waiter);
    }
    Waiter parent = waiter.parent;
    replace(waiter, waiter.ahead != null ? waiter.ahead : waiter.behind);
    waiter.parent = null;
    waiter.ahead = null;
    waiter.behind = null;
    summarizeUpFrom(parent);
  }

  /** Returns the waiter nearest the head that asks for no more than the given amount. */
  @Nullable Waiter firstThatFits(int available, boolean platformOnly) {
    Waiter waiter = root;
    while (waiter != null && holdsAFit(waiter, available, platformOnly)) {
      if (waiter.ahead != null && holdsAFit(waiter.ahead, available, platformOnly)) {
        waiter = waiter.ahead;
      } else if (waiter.amount <= available && !(platformOnly && waiter.virtual)) {
        return waiter;
      } else {
        waiter = waiter.behind;
      }
    }
    return null;
  }

  private static boolean holdsAFit(Waiter subtree, int available, boolean platformOnly) {
    return (platformOnly ? subtree.leastPlatformAmount : subtree.leastAmount) <= available;
  }

  int leastAmount() {
    return root == null ? Integer.MAX_VALUE : root.leastAmount;
  }

  /** When some waiter's deadline first calls for arrival order. */
  long earliestHurry() {
    return root == null ? NEVER : root.earliestHurry;
  }

  /** When some waiter's deadline first calls for reservations. */
  long earliestDue() {
    return root == null ? NEVER : root.earliestDue;
  }

  /** When this waiter's own deadline calls for reservations. */
  static long dueTime(Waiter waiter) {
    return timeAfter(DUE_AFTER_ONE_IN, waiter);
  }

  private static long timeAfter(int oneIn, Waiter waiter) {
    boolean timed = waiter.timeoutNanos != Waiter.NO_DEADLINE;
    return timed ? waiter.arrivedAt + waiter.timeoutNanos / oneIn : NEVER;
  }

  /** Rotates a child above its parent, which keeps the order. */
  private void lift(Waiter child, Waiter parent) {
    boolean wasBehind = parent.behind == child;
    replace(parent, child);
    link(parent, wasBehind, wasBehind ? child.ahead : child.behind);
    link(child, !wasBehind, parent);
    summarize(parent);
    summarize(child);
  }

  private void replace(Waiter old, @Nullable Waiter replacement) {
    link(old.parent, old.parent != null && old.parent.behind == old, replacement);
  }

  /** Hangs a subtree on one side of a parent, or makes it the whole tree if there is no parent. */
  private void link(@Nullable Waiter parent, boolean behind, @Nullable Waiter child) {
    if (parent == null) {
      root = child;
    } else if (behind) {
      parent.behind = child;
    } else {
      parent.ahead = child;
    }
    if (child != null) {
      child.parent = parent;
    }
  }

  private static void summarizeUpFrom(@Nullable Waiter lowest) {
    Waiter waiter = lowest;
    while (waiter != null && summarize(waiter)) {
      waiter = waiter.parent;
    }
  }

  /** Recomputes the least values of a subtree, and tells whether they have changed. */
  private static boolean summarize(Waiter waiter) {
    int amount = waiter.leastAmount;
    long platformAmount = waiter.leastPlatformAmount;
    long hurry = waiter.earliestHurry;
    long due = waiter.earliestDue;
    waiter.leastAmount = waiter.amount;
    waiter.leastPlatformAmount = waiter.virtual ? Long.MAX_VALUE : waiter.amount;
    waiter.earliestHurry = timeAfter(HURRY_AFTER_ONE_IN, waiter);
    waiter.earliestDue = dueTime(waiter);
    include(waiter, waiter.ahead);
    include(waiter, waiter.behind);
    return amount != waiter.leastAmount
        || platformAmount != waiter.leastPlatformAmount
        || hurry != waiter.earliestHurry
        || due != waiter.earliestDue;
  }

  private static void include(Waiter waiter, @Nullable Waiter child) {
    if (child != null) {
      waiter.leastAmount = Math.min(waiter.leastAmount, child.leastAmount);
      waiter.leastPlatformAmount = Math.min(waiter.leastPlatformAmount, child.leastPlatformAmount);
      waiter.earliestHurry = Math.min(waiter.earliestHurry, child.earliestHurry);
      waiter.earliestDue = Math.min(waiter.earliestDue, child.earliestDue);
    }
  }

  /**
   * Scrambles the sequence number. Two multiplications leave no pattern that traffic could follow.
   */
  private static long weight(Waiter waiter) {
    long mixed = waiter.sequence * 0x9E3779B97F4A7C15L;
    return (mixed ^ (mixed >>> 32)) * 0x9E3779B97F4A7C15L;
  }
}
