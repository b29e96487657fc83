package dev.malthus.primitives;

import dev.malthus.primitives.Waiter.State;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Serves and wakes the waiters of one {@link Gate}, in the order that the wait list gives. */
final class Dispatcher {
  /*
   * This is the paper's MCSCR, for any supply. Waiters arrive on an MCS chain and are culled to the
   * passive list. When there is supply, the list's head is reprovisioned, and an eldest waiter that
   * is due is promoted. A waiter gets its supply in one of two ways:
   *
   *   Hand-over   The dispatcher carries out the request for it, then unparks it. Used for
   *               reservations, and for every grant if the policy forbids barging.
   *   Scouting    The dispatcher only wakes it, to compete with running threads. There is at most
   *               one scout; when it leaves or goes back to sleep, the next is woken if needed.
   *
   * Every change to a waiter happens under the guard, so a grant and a cancellation cannot both
   * win, and every section under the guard ends in leave(), which passes on whatever is left.
   *
   * No wake-up is lost, because each side writes before it reads, volatile or fenced:
   *
   *   a releaser   adds supply,            then reads wanted and the spinner count;
   *   leave()      writes wanted,          then reads the supply and the spinner count;
   *   a spinner    leaves the count,       then reads wanted and the supply, or enters here.
   *
   * Whichever write comes last, its thread sees the others and dispatches. Nothing is wanted while
   * a scout is out, and the scout always comes back through leave().
   *
   * Running threads do not report that they overtake. The supply counts grants anyway, so the
   * dispatcher publishes the count at which the eldest could be due: the checkpoint.
   */

  private final Gate gate;
  private final AdmissionPolicy policy;
  private final WaitSite site;
  private final Guard guard = new Guard();
  private final ArrivalChain chain = new ArrivalChain();
  private final Stride stride = new Stride();

  /**
   * The size of the passive list, for observers without the guard. It rises only after a newcomer's
   * checkpoint is in force, and falls before a finished waiter can return.
   */
  private volatile int waiting;

  // All of the rest is read and written under the guard.
  private final WaitList passive;
  private int grantsCounted;
  private @Nullable Waiter scout;
  private @Nullable Thread scoutToUnpark;
  private @Nullable Waiter firstToUnpark;
  private @Nullable Waiter lastToUnpark;

  Dispatcher(Gate gate, AdmissionPolicy policy, WaitSite site) {
    this.gate = gate;
    this.policy = policy;
    this.site = site;
    this.passive = new WaitList(policy);
  }

  void enqueue(Waiter waiter) {
    chain.append(waiter);
    guard.lock();
    if (scout != null && scout.napping) {
      recallScout(scout); // It naps because a running thread keeps up, and that may be this one.
    }
    leave();
  }

  /** Enqueues a batch so that it tends to be served in the order given. */
  void enqueueAll(List<Waiter> batch) {
    int size = batch.size();
    for (int i = 0; i < size; i++) {
      chain.append(batch.get(passive.reversesArrivals() ? size - 1 - i : i));
    }
    dispatch();
  }

  void dispatch() {
    guard.lock();
    leave();
  }

  /** Decides the attempt of a running thread that has reached the checkpoint. */
  @Nullable Object attemptInTurn(int amount, @Nullable Object item) {
    guard.lock();
    try {
      stride.restart(gate.grants());
      Object result;
      do {
        boolean admitted = handOver() == null && passive.admits(amount);
        result = admitted ? gate.attempt(amount, item, limitOnceAdmitted()) : null;
      } while (result == Gate.BARRED); // Others used up the eldest's patience meanwhile.
      return result;
    } finally {
      leave();
    }
  }

  /** Called by a spinner that was served, and so has kept releases from reading the clock. */
  void endStrideIfOverdue() {
    if (waiting > 0 && stride.isOverdue()) {
      guard.lock();
      stride.restart(gate.grants());
      leave();
    }
  }

  /** Gives a thread that takes many single units, and has reached its checkpoint, a new one. */
  long nextCheckpoint() {
    guard.lock();
    try {
      stride.restart(gate.grants());
      return handOver() == null && passive.admits(1) ? limitOnceAdmitted() : after(0);
    } finally {
      leave();
    }
  }

  /** Lets the scout try for its request; if it loses, it keeps its place and its age. */
  void compete(Waiter waiter) {
    guard.lock();
    try {
      tryToServe(waiter);
      if (scout == waiter) {
        recallScout(waiter);
      }
    } finally {
      leave();
    }
  }

  /** Finishes a waiter whose time is up or that was interrupted, unless a grant came first. */
  void giveUp(Waiter waiter) {
    guard.lock();
    try {
      tryToServe(waiter);
      if (!waiter.isFinished()) {
        if (!waiter.isInterrupted()) {
          site.countTimeout();
        }
        finish(waiter, null);
      }
    } finally {
      leave();
    }
  }

  /** Dismisses every waiter that cannot be served at once, now and from now on. */
  void close() {
    guard.lock();
    gate.closed = true;
    leave();
  }

  /** Returns the supply that a running thread could take now: none while it is reserved. */
  int unreserved() {
    guard.lock();
    try {
      return handOver() == null ? gate.available() : Math.min(0, gate.available());
    } finally {
      leave();
    }
  }

  int waiting() {
    return waiting;
  }

  boolean isWaiting(Thread thread) {
    guard.lock();
    try {
      handOver();
      return passive.contains(thread);
    } finally {
      leave();
    }
  }

  private void tryToServe(Waiter waiter) {
    Object result;
    do {
      boolean admitted = handOver() == null && passive.admits(waiter.amount);
      if (waiter.isFinished() || !admitted) {
        return;
      }
      result = serve(waiter, limitOnceAdmitted(), /* promotion= */ false);
    } while (result == Gate.BARRED);
  }

  private long limitOnceAdmitted() {
    boolean counted = passive.size() > 0 && policy.hasPatience();
    return counted ? after(Math.max(1, allowance())) : Gate.OPEN;
  }

  /**
   * Brings the list up to date, and makes every grant that is not open to competition. Returns the
   * waiter for which supply stays reserved. Callers must act on that answer and not ask the list
   * again: a waiter that fell due in between has not been offered what there is.
   */
  private @Nullable Waiter handOver() {
    countOvertakes(); // First, or grants from before a waiter's arrival would count against it.
    chain.cullInto(passive);
    while (gate.closed && passive.size() > 0) {
      Waiter next = Objects.requireNonNull(passive.next());
      if (serve(next, Gate.OPEN, /* promotion= */ false) == null) {
        finish(next, null);
      }
    }
    while (true) {
      Waiter reserved = passive.reserved();
      Waiter next =
          reserved != null || policy.barging() ? reserved : passive.firstThatFits(gate.available());
      if (next == null) {
        return null;
      }
      if (serve(next, Gate.OPEN, reserved != null && !policy.isStrictFifo()) == null) {
        return reserved;
      }
    }
  }

  /** Attempts a waiter's request. The waiter is finished unless this returns null or BARRED. */
  private @Nullable Object serve(Waiter waiter, long limit, boolean promotion) {
    Object result = null;
    try {
      // An interrupt that came before the grant wins, even if its thread has not run yet.
      if (!waiter.isInterrupted()) {
        result = gate.attempt(waiter.amount, waiter.item, limit);
        if (result == null || result == Gate.BARRED) {
          return result;
        }
        if (promotion) {
          site.countPromotion();
        }
      }
    } catch (OutOfMemoryError failure) {
      waiter.failure = failure; // It belongs to the thread that asked, which may not be this one.
    }
    finish(waiter, result);
    return Gate.TAKEN;
  }

  private void finish(Waiter waiter, @Nullable Object result) {
    countOvertakes();
    passive.remove(waiter);
    showWaiting(Math.min(waiting, passive.size()));
    if (scout == waiter) {
      scout = null;
    }
    if (lastToUnpark == null) {
      firstToUnpark = waiter;
    } else {
      lastToUnpark.nextToUnpark = waiter;
    }
    lastToUnpark = waiter;
    waiter.item = result;
    waiter.state = result != null ? State.GRANTED : State.DISMISSED;
  }

  private void showWaiting(int count) {
    if (waiting != count) {
      waiting = count;
    }
  }

  private void countOvertakes() {
    int grants = gate.grants();
    // The difference can wrap only while the checkpoint is open, when nothing depends on it.
    passive.overtaken(Math.max(0, grants - grantsCounted));
    grantsCounted = grants;
  }

  /** Ends a section: passes on what there is, releases the guard, and only then unparks. */
  private void leave() {
    try {
      do {
        Waiter reserved = handOver();
        if (reserved == null && policy.barging()) {
          sendScout();
        }
        publish(reserved);
      } while (gate.needsDispatch());
    } finally {
      unlockAndUnpark();
    }
  }

  private void sendScout() {
    if (scout != null || passive.size() == 0 || gate.hasSpinner()) {
      return;
    }
    Waiter next = passive.firstThatFits(gate.available());
    if (next != null) {
      scout = next;
      scoutToUnpark = next.thread;
      next.wokenAt = System.nanoTime();
      next.grantsWhenWoken = gate.grants();
      next.state = State.WOKEN;
    }
  }

  private void recallScout(Waiter waiter) {
    scout = null;
    waiter.state = State.WAITING;
  }

  private void publish(@Nullable Waiter reserved) {
    boolean empty = passive.size() == 0;
    boolean handingOver = !empty && (reserved != null || !policy.barging());
    long checkpoint;
    long wanted;
    if (handingOver) {
      checkpoint = after(0);
      wanted = reserved != null ? reserved.amount : passive.smallestAmount();
    } else {
      checkpoint = empty || !policy.hasPatience() ? Gate.OPEN : after(unattended());
      wanted = empty || scout != null ? Gate.NOTHING : passive.smallestAmount();
    }
    // Running threads read these on every operation, so a needless write costs each a cache miss.
    if (gate.checkpoint != checkpoint) {
      gate.checkpoint = checkpoint;
    }
    if (gate.handingOver != handingOver) {
      gate.handingOver = handingOver;
    }
    if (gate.wanted != wanted) {
      gate.wanted = wanted;
    }
    showWaiting(passive.size());
  }

  /** How many grants may pass an eldest that is not due before somebody must look again. */
  private int allowance() {
    int overtakesLeft = passive.overtakesLeft();
    // A spinner may leave unannounced. The next release then dispatches only if one unit is wanted.
    boolean watched = scout != null || (gate.hasSpinner() && passive.smallestAmount() <= 1);
    return overtakesLeft == 0 && watched ? stride.grants() : overtakesLeft;
  }

  /** The last counted overtake comes through the guard, so that it publishes the reservation. */
  private int unattended() {
    return passive.overtakesLeft() > 0 ? passive.overtakesLeft() - 1 : allowance();
  }

  private long after(int grants) {
    return grantsCounted + (long) grants;
  }

  private void unlockAndUnpark() {
    Waiter finished = firstToUnpark;
    Thread woken = scoutToUnpark;
    firstToUnpark = null;
    lastToUnpark = null;
    scoutToUnpark = null;
    guard.unlock();
    while (finished != null) {
      Waiter next = finished.nextToUnpark;
      finished.nextToUnpark = null;
      unpark(finished.thread);
      finished = next;
    }
    unpark(woken);
  }

  private static void unpark(@Nullable Thread thread) {
    if (!Thread.currentThread().equals(thread)) {
      LockSupport.unpark(thread);
    }
  }
}
