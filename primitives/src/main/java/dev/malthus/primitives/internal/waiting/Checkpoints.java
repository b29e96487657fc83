package dev.malthus.primitives.internal.waiting;

/**
 * Counts the grants that pass the eldest waiter, and works out how many more running threads may
 * take before one of them must ask the dispatcher. Every method but {@link #isStrideOverdue} needs
 * the guard.
 *
 * <p>Once the eldest has been overtaken enough, only the clock can make it due. Reading the clock
 * costs more than a short critical section, so it is read once in a <i>stride</i> of grants. A
 * stride applies only while the supply is <i>watched</i>: while a woken or spinning thread keeps
 * releases from dispatching. At other times every release reads the clock.
 */
final class Checkpoints {
  /** Makes the cost of reading the clock vanish even among empty critical sections. */
  static final int LONGEST_STRIDE = 1023;

  /** How long a stride should take, and so how late a reservation may be noticed. */
  static final long STRIDE_NANOS = 50_000;

  /** How far ahead a checkpoint may lie, so that a count that wraps cannot be mistaken for it. */
  private static final int FURTHEST = 1 << 28;

  private final Supply supply;
  private final WaitList list;
  private int grantsCounted;

  private volatile long strideStartNanos = System.nanoTime();
  private int strideStartGrants;
  private int stride;

  Checkpoints(Supply supply, WaitList list) {
    this.supply = supply;
    this.list = list;
  }

  /** Tells the list of the grants that have been made since it was last told. */
  void countOvertakes() {
    int grants = supply.grants();
    // The difference can wrap only while there is no checkpoint, when nothing depends on it.
    list.overtaken(Math.max(0, Supply.grantsBetween(grantsCounted, grants)));
    grantsCounted = grants;
  }

  /** Returns the checkpoint that allows so many more grants. */
  int after(int grants) {
    return (grantsCounted + Math.min(grants, FURTHEST)) & Integer.MAX_VALUE;
  }

  /** Returns the checkpoint for a request that has just been admitted under the guard. */
  int forAdmitted(boolean watched) {
    return after(Math.max(1, allowance(watched)));
  }

  /** The last counted overtake is left to come through the guard, which then reserves. */
  int forRunningThreads(boolean watched) {
    return after(list.overtakesLeft() > 0 ? list.overtakesLeft() - 1 : allowance(watched));
  }

  boolean isStrideOverdue() {
    return System.nanoTime() - strideStartNanos > 2 * STRIDE_NANOS;
  }

  /** Lengthens the stride step by step while grants are quick, and cuts it at once if not. */
  void restartStride() {
    long now = System.nanoTime();
    int grants = supply.grants();
    int made = Math.max(0, Supply.grantsBetween(strideStartGrants, grants));
    long fitting = STRIDE_NANOS * made / Math.max(1, now - strideStartNanos);
    stride = (int) Math.min(fitting, Math.min(2 * stride + 1, LONGEST_STRIDE));
    strideStartNanos = now;
    strideStartGrants = grants;
  }

  private int allowance(boolean watched) {
    return list.overtakesLeft() == 0 && watched ? stride : list.overtakesLeft();
  }
}
