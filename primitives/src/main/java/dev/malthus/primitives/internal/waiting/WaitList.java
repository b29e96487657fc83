package dev.malthus.primitives.internal.waiting;

import java.util.concurrent.ThreadLocalRandom;
import java.util.function.DoubleSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Applies the {@link Rules} of a policy: the only place that decides who goes next. This is the
 * paper's passive list. It never blocks, synchronizes or allocates, and its owner must serialize
 * all calls.
 */
public final class WaitList {
  /*
   * Every waiter is in two orders. Grant order runs from head to tail, and a newcomer joins at
   * either end. Arrival order runs from eldest to youngest. Grants follow the first, except while a
   * deadline or the policy's tolerance calls for the second.
   *
   * A waiter's round begins when it first becomes the eldest. It is due when the round has used up
   * the policy's patience, or when any waiter has used up half of its timeout.
   *
   * A waiter that cannot run may be set aside. It is then in neither order, but keeps its age and
   * the progress of its round until it is restored.
   */

  // Constants, so that they are linked before any thread has to wait.
  private static final LongSupplier SYSTEM_CLOCK = System::nanoTime;
  private static final DoubleSupplier SYSTEM_RANDOM = WaitList::draw;

  private static final long NO_ROUND = -1;

  private final Rules rules;
  private final LongSupplier clock;
  private final DoubleSupplier random;

  /** Times are kept relative to this one, so that they compare without overflow. */
  private final long origin;

  private final GrantOrder grantOrder = new GrantOrder();
  private @Nullable Waiter eldest;
  private @Nullable Waiter youngest;
  private int size;
  private long arrivals;

  /** The waiters that are set aside, linked in no particular order through older and younger. */
  private @Nullable Waiter firstAside;

  WaitList(Rules rules) {
    this(rules, SYSTEM_CLOCK, SYSTEM_RANDOM);
  }

  /** Takes a clock in nanoseconds, and a source of numbers uniform in [0, 1). */
  public WaitList(Rules rules, LongSupplier clock, DoubleSupplier random) {
    this.rules = rules;
    this.clock = clock;
    this.random = random;
    this.origin = clock.getAsLong();
  }

  /** Lists a waiter that has just arrived. */
  public void add(Waiter waiter) {
    waiter.sequence = ++arrivals;
    boolean ageMatters = rules.hasPatience() || rules.toleranceNanos() != Rules.NO_TOLERANCE;
    waiter.arrivedAt = ageMatters ? now() : 0;
    waiter.eldestSince = eldest == null ? waiter.arrivedAt : NO_ROUND;
    waiter.overtakesLeft = rules.patienceOvertakes();
    waiter.listed = true;
    size++;
    insert(waiter, youngest, random.getAsDouble() < rules.appendProbability());
  }

  /** Unlinks a waiter that was served or gave up. Does nothing if it is not listed. */
  public void remove(Waiter waiter) {
    restore(waiter);
    if (waiter.listed) {
      extract(waiter);
      waiter.listed = false;
      size--;
    }
  }

  /** Lets the others go on as if this waiter were not there. */
  void setAside(Waiter waiter) {
    extract(waiter);
    waiter.setAside = true;
    waiter.younger = firstAside;
    if (firstAside != null) {
      firstAside.older = waiter;
    }
    firstAside = waiter;
  }

  /** Gives a waiter that was set aside its age back. Does nothing to any other. */
  void restore(Waiter waiter) {
    if (!waiter.setAside) {
      return;
    }
    waiter.setAside = false;
    if (waiter.older == null) {
      firstAside = waiter.younger;
    } else {
      waiter.older.younger = waiter.younger;
    }
    if (waiter.younger != null) {
      waiter.younger.older = waiter.older;
    }
    waiter.older = null;
    waiter.younger = null;
    insert(waiter, youngestBefore(waiter.sequence), /* atTail= */ false);
  }

  /** Counts grants against the eldest. Call it before removing the waiter that was served. */
  public void overtaken(int grants) {
    if (eldest != null) {
      eldest.overtakesLeft = Math.max(0, eldest.overtakesLeft - grants);
    }
  }

  /** How many more grants may pass the eldest before the clock alone decides. */
  int overtakesLeft() {
    return eldest == null ? 0 : eldest.overtakesLeft;
  }

  /** Returns the eldest if it is due. */
  @Nullable Waiter due() {
    if (eldest == null || !rules.hasPatience()) {
      return null;
    }
    // Gathering supply for a large request would not help a smaller one that is short of time.
    long deadline =
        eldest.amount == leastAmount() ? grantOrder.earliestDue() : GrantOrder.dueTime(eldest);
    boolean impatient =
        eldest.overtakesLeft == 0 && now() - eldest.eldestSince >= rules.patienceNanos();
    return impatient || deadlineCallsAt(deadline) ? eldest : null;
  }

  /** Returns the waiter that nobody may pass, even while its request cannot be met. */
  public @Nullable Waiter reserved() {
    return rules.isStrictFifo() ? eldest : due();
  }

  /** Returns the first waiter in the present order whose request fits, ignoring any reservation. */
  @Nullable Waiter firstThatFits(int available) {
    if (eldest != null && eldest.amount <= available && wantsArrivalOrder(eldest)) {
      return eldest;
    }
    return grantOrder.firstThatFits(available, false);
  }

  /**
   * Returns the waiter to wake for this much supply. While virtual threads are failing to run, it
   * is the one that is likeliest to: a platform thread, or else the one that ran last.
   */
  @Nullable Waiter toWake(int available) {
    if (!hasWaitersAside()) {
      return firstThatFits(available);
    }
    Waiter platform = firstPlatformThread(available);
    return platform != null ? platform : grantOrder.firstThatFits(available, false);
  }

  @Nullable Waiter firstPlatformThread(int available) {
    return grantOrder.firstThatFits(available, /* platformOnly= */ true);
  }

  /** Returns the waiter that gets the next grant where there is enough for any request. */
  public @Nullable Waiter next() {
    Waiter reserved = reserved();
    return reserved != null ? reserved : firstThatFits(Integer.MAX_VALUE);
  }

  /**
   * Tells whether a running thread may take this amount, ignoring any reservation. Without barging
   * it may take only what no waiter can use.
   */
  public boolean admits(int amount) {
    return eldest == null || rules.barging() || amount < leastAmount();
  }

  /** Whether waiters that are added one after another mostly come out in reverse. */
  boolean reversesArrivals() {
    return rules.appendProbability() < 0.5 && rules.toleranceNanos() <= 0;
  }

  int leastAmount() {
    return grantOrder.leastAmount();
  }

  /** Returns the eldest of the waiters that are not set aside. */
  @Nullable Waiter eldest() {
    return eldest;
  }

  @Nullable Waiter youngest() {
    return youngest;
  }

  /** Counts all waiters, also those that are set aside. */
  int size() {
    return size;
  }

  boolean hasWaitersAside() {
    return firstAside != null;
  }

  boolean contains(Thread thread) {
    return isAmong(eldest, thread) || isAmong(firstAside, thread);
  }

  private boolean wantsArrivalOrder(Waiter first) {
    return rules.toleranceNanos() == Rules.NO_TOLERANCE
        ? deadlineCallsAt(grantOrder.earliestHurry())
        : now() - first.arrivedAt < rules.toleranceNanos();
  }

  private boolean deadlineCallsAt(long time) {
    return time != GrantOrder.NEVER && rules.respectsDeadlines() && now() >= time;
  }

  private static double draw() {
    return ThreadLocalRandom.current().nextDouble();
  }

  private long now() {
    return clock.getAsLong() - origin;
  }

  /** Searches from both ends, because a waiter that was set aside was at or near one of them. */
  private @Nullable Waiter youngestBefore(long sequence) {
    Waiter fromFront = eldest;
    Waiter fromBack = youngest;
    while (fromFront != null && fromBack != null && fromBack.sequence > sequence) {
      if (fromFront.sequence > sequence) {
        return fromFront.older;
      }
      fromFront = fromFront.younger;
      fromBack = fromBack.older;
    }
    return fromBack;
  }

  private void insert(Waiter waiter, @Nullable Waiter older, boolean atTail) {
    join(waiter, older == null ? eldest : older.younger);
    join(older, waiter);
    grantOrder.add(waiter, atTail);
  }

  private void extract(Waiter waiter) {
    grantOrder.remove(waiter);
    join(waiter.older, waiter.younger);
    waiter.older = null;
    waiter.younger = null;
  }

  /** Makes two waiters neighbours in arrival order; null stands for an end of the list. */
  private void join(@Nullable Waiter older, @Nullable Waiter younger) {
    if (older == null) {
      eldest = younger;
      if (younger != null && younger.eldestSince == NO_ROUND && rules.hasPatience()) {
        younger.eldestSince = now();
      }
    } else {
      older.younger = younger;
    }
    if (younger == null) {
      youngest = older;
    } else {
      younger.older = older;
    }
  }

  @SuppressWarnings("ReferenceEquality") // A thread's equals could be user code.
  private static boolean isAmong(@Nullable Waiter first, Thread thread) {
    Waiter waiter = first;
    while (waiter != null && waiter.thread != thread) {
      waiter = waiter.younger;
    }
    return waiter != null;
  }
}
