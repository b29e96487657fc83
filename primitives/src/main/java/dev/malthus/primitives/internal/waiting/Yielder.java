package dev.malthus.primitives.internal.waiting;

import dev.malthus.primitives.internal.runtime.Threads;

/**
 * Decides, for one primitive, whether a thread may yield before it parks. Beside busy threads a
 * yield gives a whole time slice away. Now and then one does so anyway, to the compiler or to the
 * thread that it waits for. So slow yields are set against the grants made between them, and
 * yielding is suspended only if there are too few. It affects speed alone, so it is racy.
 */
final class Yielder {
  /** Enough for the thread that would supply this one to get the processor, if it shares it. */
  static final int MOST_YIELDS = 4;

  /** A yield that lasts this long has given a whole time slice to some other thread. */
  static final long SLOW_NANOS = 1_000_000;

  /** About what yielding can save on a grant, since one park serves a batch of them. */
  static final long CREDIT_PER_GRANT_NANOS = 2_000;

  /** Enough to outlast a pause of the JVM. */
  static final long MOST_CREDIT_NANOS = 20_000_000;

  // A suspension doubles each time, until yields have earned full credit again.
  static final long SHORTEST_SUSPENSION_NANOS = 20_000_000;
  static final long LONGEST_SUSPENSION_NANOS = 128 * SHORTEST_SUSPENSION_NANOS;

  private static final int UNCOUNTED = -1;

  private final boolean enabled;
  private final boolean interchangeable;
  private long creditNanos;
  private long suspensionNanos = SHORTEST_SUSPENSION_NANOS;
  private long suspendedUntil;

  /** When the last slow yield ended, so that yields which overlap are charged once. */
  private long chargedUntil;

  /** The count of grants up to which credit has been given. Those of a suspension earn none. */
  private int creditedGrants = UNCOUNTED;

  /** If only one thread can hold the supply, others that yield would stay awake only to compete. */
  Yielder(Rules rules, int holders, long now) {
    this.enabled = rules.spinNanos() > 0 && holders != 1;
    this.interchangeable = !rules.hasPatience();
    this.suspendedUntil = now;
    this.chargedUntil = now;
  }

  /**
   * Under a policy without patience, as for idle workers, one waiter is as good as another. So
   * while one is in line to be woken in its place, a thread's slow yield delays nothing. A virtual
   * thread never yields, because it might not get a carrier back.
   */
  boolean mayYield(long now, int waiting) {
    return enabled
        && (now - suspendedUntil >= 0 || (interchangeable && waiting > 0))
        && !Threads.isVirtual(Thread.currentThread());
  }

  /** Accounts for a yield, and tells whether it was quick enough for another to follow. */
  boolean noteYield(long before, long after, int grantsBefore, int grantsAfter) {
    boolean quick = after - before < SLOW_NANOS;
    if (before - suspendedUntil >= 0) {
      if (creditedGrants == UNCOUNTED) {
        creditedGrants = grantsBefore & Integer.MAX_VALUE;
      }
      if (!quick) {
        charge(Math.min(after - before, after - chargedUntil), after, grantsAfter);
      }
    }
    return quick;
  }

  private void charge(long lostNanos, long now, int grants) {
    long earned = CREDIT_PER_GRANT_NANOS * Supply.grantsBetween(creditedGrants, grants);
    long credit = creditNanos + Math.max(0, earned) - Math.max(0, lostNanos);
    chargedUntil = now;
    creditNanos = Math.max(0, Math.min(credit, MOST_CREDIT_NANOS));
    creditedGrants = credit < 0 ? UNCOUNTED : grants & Integer.MAX_VALUE;
    if (credit >= MOST_CREDIT_NANOS) {
      suspensionNanos = SHORTEST_SUSPENSION_NANOS;
    } else if (credit < 0) {
      suspendedUntil = now + suspensionNanos;
      suspensionNanos = Math.min(2 * suspensionNanos, LONGEST_SUSPENSION_NANOS);
    }
  }
}
