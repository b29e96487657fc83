package dev.malthus.primitives.internal.waiting;

/**
 * The time that one way of avoiding a park has saved, less what it has wasted. It affects speed
 * alone, so it is racy: a lost update only moves the next try.
 */
final class Credit {
  /** Each wait pays this much off a debt, so trying again costs a few percent of a parked wait. */
  static final int REPAYMENT_NANOS = 200;

  private final int mostNanos;
  private int nanos;

  /** Takes the bound on credit and on debt. */
  Credit(int mostNanos) {
    this.mostNanos = mostNanos;
  }

  /** Asks to try. While there is a debt, the answer is no. */
  boolean allowsTry() {
    if (nanos >= 0) {
      return true;
    }
    nanos += REPAYMENT_NANOS;
    return false;
  }

  void add(long savedNanos) {
    int sum = (int) Math.max(-mostNanos, Math.min(nanos + savedNanos, mostNanos));
    if (sum != nanos) {
      nanos = sum;
    }
  }
}
