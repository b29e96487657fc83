package dev.malthus.primitives;

import dev.malthus.primitives.Waiter.State;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Makes threads wait for a supply: a lock word, permits, room or elements. This is the calling
 * thread's side of the algorithm: try, spin, join the line, sleep. {@link Dispatcher} is the other
 * side, which decides whom to serve and wake.
 *
 * <p>A subclass defines the supply in three methods, and calls {@link #signal} after adding to it.
 * The acquiring methods return the result of {@link #attempt}, or null if they did not get one.
 */
abstract class Gate {
  /** What {@link #attempt} returns on success if it has nothing else to return. */
  static final Object TAKEN = new Object();

  /** What {@link #attempt} returns if it would pass the checkpoint. */
  static final Object BARRED = new Object();

  /** The checkpoint that is never reached. */
  static final long OPEN = Long.MAX_VALUE;

  /** The value of {@link #wanted} while no supply, however large, needs a dispatch. */
  static final long NOTHING = Long.MAX_VALUE;

  /** Long enough for the holder to finish a short section with its cache line undisturbed. */
  private static final long FIRST_PAUSE_NANOS = 150;

  /** Keeps a spinner's reaction well below the cost of a wake-up. */
  private static final long LONGEST_PAUSE_NANOS = 1_000;

  /** Grants closer together than a cache line's round trip gain nothing from a spinner. */
  private static final long SPINNER_USELESS_NANOS = 100;

  /** Grants this close together come from threads that keep up without the scout. */
  private static final long SCOUT_USELESS_NANOS = 500;

  /** Spares a saturating thread the cost of waking the scout again; about one wake-up's delay. */
  private static final long FIRST_NAP_NANOS = 50_000;

  /** Bounds how long supply can lie unused if the running threads stop during a nap. */
  private static final long LONGEST_NAP_NANOS = 400_000;

  // The dispatcher writes these four under its guard, so that running threads can stay out of it.

  /** The grant count at which running threads must stop and ask the dispatcher. */
  volatile long checkpoint = OPEN;

  /** The least supply that a sleeping waiter could be served or woken for. */
  volatile long wanted = NOTHING;

  /** Whether that supply would be handed over, so that a spinner cannot stand in for the waiter. */
  volatile boolean handingOver;

  /** Whether waiting has been stopped for good. */
  volatile boolean closed;

  private final AdmissionPolicy policy;
  private final WaitSite site;
  private final Spinner spinner;
  private final Dispatcher dispatcher;

  Gate(AdmissionPolicy policy, WaitSite site) {
    this.policy = Objects.requireNonNull(policy, "policy is null");
    this.site = site;
    this.spinner = new Spinner(policy);
    this.dispatcher = new Dispatcher(this, policy, site);
  }

  /** How much there is now. May err on the high side, never on the low side. A volatile read. */
  abstract int available();

  /** How many attempts have succeeded so far. Wraps around. */
  abstract int grants();

  /**
   * Carries out a request atomically, for this thread or on a waiter's behalf, and counts the
   * grant. Returns null if the supply is short, and {@link #BARRED} if {@link #isBefore} fails.
   */
  abstract @Nullable Object attempt(int amount, @Nullable Object item, long limit);

  /** Whether a grant count has yet to reach a checkpoint. */
  static boolean isBefore(int grants, long limit) {
    return limit == OPEN || (int) limit - grants > 0;
  }

  final @Nullable Object tryAcquire(int amount, @Nullable Object item) {
    Object result = attempt(amount, item, checkpoint);
    return result == BARRED ? OutOfLine.attemptInTurn(dispatcher, amount, item) : result;
  }

  final @Nullable Object acquireUninterruptibly(int amount, @Nullable Object item) {
    Object result = tryAcquire(amount, item);
    return result != null
        ? result
        : OutOfLine.contend(this, amount, item, Wait.Mode.UNINTERRUPTIBLE, 0);
  }

  final @Nullable Object acquire(int amount, @Nullable Object item) throws InterruptedException {
    return acquire(amount, item, Wait.Mode.INTERRUPTIBLE, Long.MAX_VALUE);
  }

  final @Nullable Object acquire(int amount, @Nullable Object item, long timeoutNanos)
      throws InterruptedException {
    return acquire(amount, item, Wait.Mode.TIMED, timeoutNanos);
  }

  /** Serves or wakes a waiter if one needs it. Call it after adding supply, volatile or fenced. */
  final void signal() {
    if (needsDispatch()) {
      OutOfLine.dispatch(dispatcher);
    }
  }

  final boolean needsDispatch() {
    long least = wanted;
    return least != NOTHING && (handingOver || !spinner.isActive()) && available() >= least;
  }

  final boolean hasSpinner() {
    return spinner.isActive();
  }

  final AdmissionPolicy policy() {
    return policy;
  }

  final Dispatcher dispatcher() {
    return dispatcher;
  }

  final WaitStats stats() {
    return site.stats(dispatcher.waiting());
  }

  /** Finishes the wait of a thread that a condition has moved to this gate. */
  final void awaitTransferred(Waiter waiter) {
    awaitTurn(waiter, new Wait(site, Wait.Mode.UNINTERRUPTIBLE, 0));
  }

  private @Nullable Object acquire(int amount, @Nullable Object item, Wait.Mode mode, long nanos)
      throws InterruptedException {
    Wait.throwIfInterrupted();
    Object result = tryAcquire(amount, item);
    if (result == null && nanos > 0) {
      result = OutOfLine.contend(this, amount, item, mode, nanos);
      if (result == null) {
        Wait.throwIfInterrupted();
      }
    }
    return result;
  }

  final @Nullable Object contend(int amount, @Nullable Object item, Wait.Mode mode, long nanos) {
    Wait wait = new Wait(site, mode, nanos);
    Waiter waiter;
    try {
      if (policy.barging() && spinner.begin()) {
        Object result = spinToAcquire(amount, item, wait);
        if (result != null) {
          return result;
        }
      }
      waiter = new Waiter(State.WAITING, amount, item, wait.isInterruptible());
    } catch (OutOfMemoryError failure) {
      signal(); // For the releases that left their wake-up to this spinner.
      throw failure;
    }
    dispatcher.enqueue(waiter);
    if (!policy.barging()) {
      spinner.spinUntilCalled(waiter, wait);
    }
    return awaitTurn(waiter, wait);
  }

  /** Releases wake nobody while a thread spins, so it must signal or enqueue when it stops. */
  private @Nullable Object spinToAcquire(int amount, @Nullable Object item, Wait wait) {
    Object result = null;
    Sighting sighting = Sighting.NOTHING;
    try {
      long began = System.nanoTime();
      do {
        sighting = watch(amount, null, wait, began);
        result = sighting == Sighting.SUPPLY ? tryAcquire(amount, item) : null;
      } while (result == null && sighting == Sighting.SUPPLY);
    } finally {
      spinner.end(sighting != Sighting.NOTHING);
    }
    if (result != null) {
      dispatcher.endStrideIfOverdue();
      signal();
    }
    return result;
  }

  private enum Sighting {
    SUPPLY,
    SATURATION,
    NOTHING
  }

  /** Spins, with growing pauses, until there is supply or spinning is pointless. */
  private Sighting watch(int amount, @Nullable Waiter waiter, Wait wait, long began) {
    long pause = FIRST_PAUSE_NANOS;
    int grantsBefore = grants();
    long before = System.nanoTime();
    while (spinner.hasTimeLeft(began, before)) {
      long now = Spinner.pause(before, pause);
      if (wait.isOver() || closed) {
        break;
      }
      if (waiter != null && waiter.isFinished()) {
        return Sighting.SUPPLY;
      }
      int grantsNow = grants();
      if (isSaturated(grantsNow - grantsBefore, now - before, SPINNER_USELESS_NANOS)) {
        return Sighting.SATURATION;
      }
      int available = available();
      if (available >= amount) {
        return Sighting.SUPPLY;
      }
      if (available >= wanted) {
        break; // A sleeper could use it, and is not woken while this thread spins.
      }
      grantsBefore = grantsNow;
      before = now;
      pause = Math.min(2 * pause, LONGEST_PAUSE_NANOS);
    }
    return Sighting.NOTHING;
  }

  private @Nullable Object awaitTurn(Waiter waiter, Wait wait) {
    while (!waiter.isFinished()) {
      if (wait.isOver()) {
        dispatcher.giveUp(waiter);
      } else if (waiter.state == State.WOKEN) {
        scout(waiter, wait);
      } else {
        wait.park(waiter, State.WAITING);
      }
    }
    wait.end(waiter.state == State.GRANTED);
    return waiter.collect();
  }

  /** The turn of the one waiter that was woken to compete with running threads. */
  private void scout(Waiter waiter, Wait wait) {
    napWhileSaturated(waiter, wait);
    if (waiter.state != State.WOKEN) {
      return;
    }
    if (available() < waiter.amount && spinner.begin()) {
      spinner.end(watch(waiter.amount, waiter, wait, System.nanoTime()) != Sighting.NOTHING);
    }
    dispatcher.compete(waiter);
  }

  /** Stays the scout, so that nobody else is woken, while running threads use all there is. */
  private void napWhileSaturated(Waiter waiter, Wait wait) {
    long before = waiter.wokenAt;
    int grantsBefore = waiter.grantsWhenWoken;
    for (long nap = FIRST_NAP_NANOS; nap <= LONGEST_NAP_NANOS; nap *= 2) {
      long now = System.nanoTime();
      int grantsNow = grants();
      if (!isSaturated(grantsNow - grantsBefore, now - before, SCOUT_USELESS_NANOS)
          || waiter.state != State.WOKEN
          || wait.isOver()) {
        break;
      }
      waiter.napping = true;
      wait.nap(nap);
      before = now;
      grantsBefore = grantsNow;
    }
    waiter.napping = false;
  }

  private static boolean isSaturated(int grants, long nanos, long nanosPerGrant) {
    return (grants - 1L) * nanosPerGrant > nanos;
  }
}
