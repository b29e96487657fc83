package dev.malthus.primitives.internal.waiting;

import dev.malthus.primitives.internal.runtime.StackProbe;
import dev.malthus.primitives.internal.waiting.Waiter.State;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Serves and wakes the waiters for one {@link Supply}, in the order that the wait list gives. */
final class Dispatcher implements Runnable {
  /*
   * This is the paper's MCSCR, for any supply. Waiters arrive on an MCS chain and move to the wait
   * list. A waiter then gets its supply in one of two ways:
   *
   *   Hand-over   The dispatcher carries out the request for it, then unparks it. That is how a
   *               reservation is honoured, and how every grant is made if barging is forbidden.
   *   Wake-up     The dispatcher only wakes it, to compete with the running threads. The waiter that
   *               was woken last is called the heir. While there is an heir, nobody else is woken,
   *               which is what keeps the surplus threads asleep.
   *
   * A hand-over cannot be taken back, and a virtual thread may never get a carrier. So where barging
   * is allowed it gets no hand-over: it is made the heir, and its reservation only keeps others off.
   * If it does not answer within a grace period, it is set aside until it does. Other waiters keep
   * that time, by parking with a timeout.
   *
   * Every change to a waiter happens under the guard, so a grant and a cancellation cannot both
   * win, and every section ends in dispatchAndUnlock(), which passes on whatever is left.
   *
   * No wake-up is lost, because each side writes before it reads, and all of these are volatile:
   *
   *   a releaser    adds supply,         then reads wanted and the spinner count;
   *   a section     writes wanted,       then reads the supply and the spinner count;
   *   a spinner     leaves the count,    then reads wanted and the supply, or enters here.
   *
   * Whichever write comes last, its thread sees the others and dispatches. Nothing is wanted while
   * there is an heir, and both its answer and its lapse come through a section. A releaser that has
   * no stack left to dispatch unparks the eldest waiter, and every waiter that wakes for no reason
   * checks whether a dispatch is owed.
   */

  final Supply supply;
  final Rules rules;
  final WaitSite site;
  final Spinner spinner;
  final Yielder yielder;

  // These are written under the guard, so that running threads can read them and stay out of it.

  /** Whether what is wanted would be kept for a waiter, so that a spinner cannot stand in. */
  private volatile boolean exclusive;

  /** The thread to unpark when a releaser has no stack left to dispatch by itself. */
  volatile @Nullable Thread eldestThread;

  /** Rises only after a newcomer's checkpoint is in force, and falls before a waiter returns. */
  volatile int waiting;

  final Guard guard = new Guard();
  private final ArrivalChain chain = new ArrivalChain();

  // All of the rest is read and written under the guard.
  private final WaitList list;
  private final Checkpoints checkpoints;
  private final Unparks unparks = new Unparks();
  private @Nullable Waiter heir;
  private long alarmSetAt = System.nanoTime() - Waiter.FIRST_GRACE_NANOS;

  /** How much is kept for an heir that is due. Any grant made meanwhile is under the guard. */
  int withheld;

  Dispatcher(Supply supply, Rules rules, WaitSite site) {
    this.supply = supply;
    this.rules = rules;
    this.site = site;
    this.spinner = new Spinner(rules, supply.holders());
    this.yielder = new Yielder(rules, supply.holders(), System.nanoTime());
    this.list = new WaitList(rules);
    this.checkpoints = new Checkpoints(supply, list);
  }

  boolean needsDispatch() {
    int least = supply.wanted;
    return least != Supply.NOTHING
        && (exclusive || !spinner.isActive())
        && supply.available() >= least;
  }

  void dispatch() {
    guard.lock();
    dispatchAndUnlock();
  }

  /** Puts a waiter in line, and with it those that follow it in its batch. */
  void enqueue(Waiter first) {
    for (Waiter waiter = first; waiter != null; ) {
      Waiter next = waiter.nextInBatch;
      waiter.nextInBatch = null;
      chain.append(waiter);
      waiter = next;
    }
    dispatch();
  }

  boolean reversesArrivals() {
    return list.reversesArrivals();
  }

  /** Decides the request of a running thread that has reached the checkpoint. */
  Object tryAcquireInTurn(int amount, @Nullable Object item) {
    guard.lock();
    try {
      checkpoints.restartStride();
      Object result;
      do {
        Waiter reserved = handOver();
        result =
            admits(amount, reserved)
                ? supply.tryAcquire(amount, item, limit(reserved))
                : Supply.SHORT;
      } while (result == Supply.AT_CHECKPOINT); // Others used up the eldest's patience meanwhile.
      return result;
    } finally {
      dispatchAndUnlock();
    }
  }

  /** Called by a spinner that stops, because it has kept releases from dispatching. */
  void afterSpinning() {
    if (needsDispatch() || (waiting > 0 && checkpoints.isStrideOverdue())) {
      StackProbe.require();
      guard.lock();
      checkpoints.restartStride();
      dispatchAndUnlock();
    }
  }

  /** Lets a woken waiter try for its request. If it loses, it keeps its place and its age. */
  void compete(Waiter waiter) {
    guard.lock();
    try {
      if (!tryToServe(waiter)) {
        sendBackToSleep(waiter);
      }
    } finally {
      dispatchAndUnlock();
    }
  }

  /** Called by a waiter that has slept for a grace period. It may be asked for another. */
  void stopTiming(Waiter waiter) {
    guard.lock();
    if (waiter.state == State.TIMING) {
      waiter.state = State.WAITING;
    }
    dispatchAndUnlock();
  }

  /** Ends a wait for the given reason, unless a grant came first or a last try succeeds. */
  void giveUp(Waiter waiter, Outcome reason) {
    guard.lock();
    try {
      if (!(reason == Outcome.TIMED_OUT ? tryToServe(waiter) : waiter.isFinished())) {
        finish(waiter, reason);
      }
    } finally {
      dispatchAndUnlock();
    }
  }

  /** Tries the current thread's own request in its turn, and tells whether its wait has ended. */
  private boolean tryToServe(Waiter waiter) {
    checkpoints.countOvertakes();
    list.restore(waiter);
    Object result;
    do {
      Waiter reserved = handOver();
      boolean admitted = !waiter.isFinished() && admits(waiter.amount, reserved);
      result = admitted ? serve(waiter, limit(reserved)) : Supply.SHORT;
    } while (result == Supply.AT_CHECKPOINT);
    return waiter.isFinished();
  }

  /** Returns the supply that a running thread could take now, or the debt if there is one. */
  int unreserved() {
    guard.lock();
    try {
      return unreserved(handOver());
    } finally {
      dispatchAndUnlock();
    }
  }

  boolean isWaiting(Thread thread) {
    guard.lock();
    try {
      handOver();
      return list.contains(thread);
    } finally {
      dispatchAndUnlock();
    }
  }

  private int unreserved(@Nullable Waiter reserved) {
    int available = supply.available();
    if (reserved == null || available <= 0) {
      return available;
    }
    return reserved == heir ? Math.max(0, available - reserved.amount) : 0;
  }

  private boolean admits(int amount, @Nullable Waiter reserved) {
    return reserved == null ? list.admits(amount) : amount <= unreserved(reserved) && withheld > 0;
  }

  /** The checkpoint for a request that has just been admitted. */
  private int limit(@Nullable Waiter reserved) {
    if (list.eldest() == null || !rules.hasPatience()) {
      return Supply.NO_CHECKPOINT;
    }
    return reserved != null ? checkpoints.after(1) : checkpoints.forAdmitted(isWatched());
  }

  /**
   * Brings the list up to date, and makes every grant that is not open to competition. Returns the
   * waiter for which supply stays reserved. Callers must act on that answer and not ask the list
   * again: a waiter that fell due in between has not been offered what there is.
   */
  private @Nullable Waiter handOver() {
    // First, or grants from before a waiter's arrival would count against it.
    checkpoints.countOvertakes();
    chain.moveTo(list);
    if (heir != null && unparks.heir == null && heir.hasLapsed()) {
      setAside(heir);
      heir = null;
    }
    withheld = 0;
    while (true) {
      boolean closed = supply.isClosed();
      Waiter reserved = list.reserved();
      Waiter next = reserved;
      if (next == null && (closed || !rules.barging())) {
        next = list.firstThatFits(closed ? Integer.MAX_VALUE : supply.available());
      }
      if (next == null) {
        return null;
      }
      if (!closed && rules.barging() && next.virtual && !next.isOfCurrentThread()) {
        if (next.lapses > 0 || !list.hasWaitersAside()) {
          return reserveAndWake(next);
        }
        // While one virtual thread cannot run, the next is unlikely to, and each reservation would
        // stall everybody. This one gets its reservation once it has shown that it can run.
        if (unparks.aside != null || next == heir) {
          return null;
        }
        next.state = State.WOKEN;
        unparks.aside = next.thread;
        setAside(next);
        continue;
      }
      Object result = serve(next, Supply.NO_CHECKPOINT);
      if (result == Supply.SHORT && closed) {
        finish(next, Outcome.CLOSED);
      } else if (result == Supply.SHORT) {
        return reserved;
      } else if (result == Outcome.GRANTED && reserved != null && !rules.isStrictFifo()) {
        site.countPromotion();
      }
    }
  }

  private Waiter reserveAndWake(Waiter due) {
    if (supply.available() >= due.amount) {
      wake(due);
      withheld = due.amount;
    }
    return due;
  }

  /** Goes on without a waiter that has been woken, until its thread comes by itself. */
  private void setAside(Waiter woken) {
    woken.countLapse();
    list.setAside(woken);
  }

  /** Attempts a waiter's request. Returns the supply's refusal, or how the waiter was finished. */
  private Object serve(Waiter waiter, int limit) {
    if (waiter.isInterrupted()) { // An interrupt that came first wins, even if it is unread.
      finish(waiter, Outcome.INTERRUPTED);
      return Outcome.INTERRUPTED;
    }
    try {
      Object result = supply.tryAcquire(waiter.amount, waiter.item, limit);
      if (result == Supply.SHORT || result == Supply.AT_CHECKPOINT) {
        return result;
      }
      finish(waiter, result);
      return Outcome.GRANTED;
    } catch (OutOfMemoryError failure) {
      waiter.failure = failure; // It belongs to the thread that asked, which may not be this one.
      finish(waiter, failure);
      return failure;
    }
  }

  private void finish(Waiter waiter, Object result) {
    checkpoints.countOvertakes();
    list.remove(waiter);
    if (waiting > list.size()) {
      waiting = list.size();
    }
    if (heir == waiter) {
      heir = null;
    }
    unparks.addFinished(waiter);
    waiter.item = result;
    waiter.state = State.FINISHED;
  }

  /** Makes a waiter the heir, in place of any other. */
  private void wake(Waiter waiter) {
    if (heir == waiter) {
      return;
    }
    if (heir != null) {
      sendBackToSleep(heir);
    }
    heir = waiter;
    unparks.heir = waiter.thread;
    waiter.wokenAt = waiter.virtual ? System.nanoTime() : 0;
    waiter.state = State.WOKEN;
  }

  private void sendBackToSleep(Waiter waiter) {
    if (heir == waiter) {
      heir = null;
    }
    waiter.state = State.WAITING;
  }

  /** Ends a section: passes on what there is, releases the guard, and only then unparks. */
  private void dispatchAndUnlock() {
    boolean needsAlarm;
    try {
      do {
        Waiter reserved = handOver();
        if (reserved == null && heir == null && rules.barging() && !spinner.isActive()) {
          Waiter next = list.toWake(supply.available());
          if (next != null) {
            wake(next);
          }
        }
        publish(reserved);
      } while (needsDispatch());
      needsAlarm = heir != null && heir.virtual && !timeTheHeir();
    } finally {
      unparks.unlockAndUnpark(guard);
    }
    if (needsAlarm) {
      setAlarm();
    }
  }

  private void publish(@Nullable Waiter reserved) {
    Waiter eldest = list.eldest();
    boolean nowExclusive = eldest != null && (reserved != null || !rules.barging());
    int nowCheckpoint;
    int nowWanted;
    if (nowExclusive) {
      nowCheckpoint = checkpoints.after(0);
      nowWanted = reserved == null ? list.leastAmount() : reserved.amount;
      nowWanted =
          reserved != null && reserved.virtual && reserved == heir ? Supply.NOTHING : nowWanted;
    } else {
      boolean counted = eldest != null && rules.hasPatience();
      nowCheckpoint = counted ? checkpoints.forRunningThreads(isWatched()) : Supply.NO_CHECKPOINT;
      nowWanted = eldest == null || heir != null ? Supply.NOTHING : list.leastAmount();
    }
    // Running threads read these on every operation, so a needless write costs each a cache miss.
    Thread nowEldestThread = eldest == null ? null : eldest.thread;
    if (eldestThread != nowEldestThread) {
      eldestThread = nowEldestThread;
    }
    if (supply.checkpoint != nowCheckpoint) {
      supply.checkpoint = nowCheckpoint;
    }
    if (exclusive != nowExclusive) {
      exclusive = nowExclusive;
    }
    if (supply.wanted != nowWanted) {
      supply.wanted = nowWanted;
    }
    if (waiting != list.size()) {
      waiting = list.size();
    }
  }

  /**
   * A spinner may leave unannounced. The next release then dispatches only if one unit is wanted.
   */
  private boolean isWatched() {
    return heir != null || (spinner.isActive() && list.leastAmount() <= 1);
  }

  /**
   * Has a waiter come back after a grace period, in case all other threads are asleep by then. A
   * platform thread always can. A virtual one can if it is pinned, which does not show. If waiters
   * pin every carrier, the youngest is one of them. Returns false if there are others that might be
   * the only ones to run, and no alarm is pending for them.
   */
  private boolean timeTheHeir() {
    Waiter platform = list.firstPlatformThread(Integer.MAX_VALUE);
    unparks.timer = startTiming(platform != null ? platform : list.youngest());
    long now = System.nanoTime();
    if (platform != null || list.size() < 2 || now - alarmSetAt < Waiter.FIRST_GRACE_NANOS) {
      return true;
    }
    alarmSetAt = now;
    return false;
  }

  /** The JDK's shared timer is the last resort, because its lock or its thread may be held up. */
  private void setAlarm() {
    try {
      CompletableFuture.delayedExecutor(
              Waiter.FIRST_GRACE_NANOS, TimeUnit.NANOSECONDS, Runnable::run)
          .execute(this);
    } catch (RuntimeException | VirtualMachineError | LinkageError noAlarm) {
      // A section that comes a grace period later tries again.
    }
  }

  /** The alarm. */
  @Override
  public void run() {
    dispatch();
  }

  private static @Nullable Thread startTiming(@Nullable Waiter waiter) {
    if (waiter == null || waiter.state != State.WAITING) {
      return null;
    }
    waiter.state = State.TIMING;
    return waiter.thread;
  }
}
