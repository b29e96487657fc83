package dev.malthus.primitives.internal.waiting;

import dev.malthus.primitives.internal.waiting.Waiter.State;
import org.jspecify.annotations.Nullable;

/**
 * One call that found too little supply: it spins, joins the line, and sleeps until its wait has an
 * outcome. Everything that it needs is allocated by the constructor, before any state changes.
 */
final class Contender {
  /** What a spin ended with. */
  enum Sighting {
    SUPPLY,
    /** Running threads use all there is, as fast as it could be used. */
    SATURATION,
    NOTHING
  }

  private final Dispatcher dispatcher;
  private final Supply supply;
  private final Wait wait;
  final Waiter waiter;

  /** How its last spin ended. */
  private Sighting sighting = Sighting.NOTHING;

  Contender(Dispatcher dispatcher, int amount, @Nullable Object item, Wait.Mode mode, long nanos) {
    this.dispatcher = dispatcher;
    this.supply = dispatcher.supply;
    this.wait = new Wait(dispatcher.site, mode, nanos);
    this.waiter = wait.newWaiter(amount, item);
  }

  /** Returns what the request took, or the outcome that says why it took nothing. */
  Object acquire() {
    wait.begin();
    try {
      boolean barging = dispatcher.rules.barging();
      Object result = barging && dispatcher.spinner.begin() ? spinToTake() : Supply.SHORT;
      if (result != Supply.SHORT) {
        return result;
      }
      if (sighting != Sighting.SATURATION) {
        dispatcher.forbidNap(); // This may be the thread that the heir would leave the supply to.
      }
      dispatcher.enqueue(waiter);
      if (!barging) {
        dispatcher.spinner.spinUntilCalled(waiter, wait);
      }
      return awaitOutcome();
    } finally {
      wait.end();
    }
  }

  /** Finishes the wait of a thread that a condition has put in line. */
  void acquireAfterSignal() {
    wait.begin();
    awaitOutcome();
    wait.end();
  }

  /** Releases wake nobody while a thread spins, so it must dispatch or enqueue when it stops. */
  private Object spinToTake() {
    Object result = null;
    try {
      long began = System.nanoTime();
      Object attempt;
      do {
        sighting = watch(began);
        attempt = sighting == Sighting.SUPPLY ? tryToTake() : Supply.SHORT;
      } while (attempt == Supply.SHORT && sighting == Sighting.SUPPLY);
      result = attempt;
      return attempt;
    } finally {
      dispatcher.spinner.end(sighting != Sighting.NOTHING);
      if (result != Supply.SHORT) {
        dispatcher.afterSpinning();
      }
    }
  }

  private Object tryToTake() {
    Object result = supply.takeUnguarded(waiter.amount, waiter.item, dispatcher.checkpoint);
    return result == Supply.AT_CHECKPOINT
        ? dispatcher.takeInTurn(waiter.amount, waiter.item)
        : result;
  }

  /** Spins, with growing pauses, until there is supply or spinning is pointless. */
  private Sighting watch(long began) {
    int grantsBefore = supply.grants();
    long before = System.nanoTime();
    long pause = dispatcher.spinner.firstPause(grantsBefore, before);
    while (dispatcher.spinner.hasTimeLeft(began, before)) {
      long now = Tuning.pause(before, pause);
      if (wait.isOver() || supply.isClosed()) {
        break;
      }
      if (waiter.isFinished()) {
        return Sighting.SUPPLY;
      }
      int grantsNow = supply.grants();
      if (Tuning.isSaturated(grantsBefore, grantsNow, now - before)) {
        return Sighting.SATURATION;
      }
      int available = supply.available();
      if (pause == Tuning.SATURATED_PAUSE_NANOS
          && !Tuning.isSaturated(grantsBefore, grantsNow + available - 1, now - before)) {
        dispatcher.spinner.keptAwayInVain();
      }
      if (available >= waiter.amount) {
        return Sighting.SUPPLY;
      }
      if (available >= dispatcher.wanted) {
        break; // A sleeper could use it, and is not woken while this thread spins.
      }
      grantsBefore = grantsNow;
      before = now;
      pause = Math.min(2 * pause, Tuning.LONGEST_PAUSE_NANOS);
    }
    return Sighting.NOTHING;
  }

  private Object awaitOutcome() {
    while (!waiter.isFinished()) {
      if (wait.isOver()) {
        dispatcher.giveUp(waiter, wait.reasonToGiveUp());
      } else if (waiter.state == State.WOKEN) {
        answerWakeUp();
      } else {
        wait.park(waiter, State.WAITING);
        if (waiter.state == State.WAITING && dispatcher.needsDispatch()) {
          dispatcher.dispatch(); // It may have been unparked as the dispatcher's deputy.
        }
      }
    }
    Object result = waiter.collect();
    wait.record(result instanceof Outcome outcome ? outcome : Outcome.GRANTED);
    return result;
  }

  private void answerWakeUp() {
    napWhileSaturated();
    if (waiter.state != State.WOKEN || wait.isOver()) {
      return;
    }
    if (supply.available() < waiter.amount && dispatcher.spinner.begin()) {
      dispatcher.spinner.end(watch(System.nanoTime()) != Sighting.NOTHING);
    }
    dispatcher.compete(waiter);
  }

  /** Puts off the answer, so that nobody else is woken, while running threads use all there is. */
  private void napWhileSaturated() {
    long before = waiter.wokenAt;
    int grantsBefore = waiter.grantsWhenWoken;
    for (long nap = Tuning.FIRST_NAP_NANOS; nap <= Tuning.LONGEST_NAP_NANOS; nap *= 2) {
      long now = System.nanoTime();
      int grantsNow = supply.grants();
      if (!Tuning.isSaturated(grantsBefore, grantsNow, now - before)
          || waiter.state != State.WOKEN
          || !waiter.mayNap
          || wait.isOver()) {
        break;
      }
      waiter.napping = true;
      if (waiter.mayNap) {
        wait.parkAtMost(nap, waiter, State.WOKEN);
      }
      waiter.napping = false;
      before = now;
      grantsBefore = grantsNow;
    }
  }
}
