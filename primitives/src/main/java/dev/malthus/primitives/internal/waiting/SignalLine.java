package dev.malthus.primitives.internal.waiting;

import dev.malthus.primitives.internal.runtime.StackProbe;
import dev.malthus.primitives.internal.waiting.Waiter.State;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** The threads that wait for a signal on one condition. A signal moves one to the lock's line. */
public final class SignalLine {
  /*
   * The lock protects the list. A waiter that gives up does not hold the lock, so it races the
   * signaller with one compare-and-set on its state. If it wins, the signal goes to the next
   * waiter, and it unlinks itself once it has the lock back. If it loses, it counts as signalled.
   */

  private final LockGate lock;
  private final WaitList list;
  private final WaitSite site;

  /** Unlike the list's size, it leaves out those who gave up, and can be read without the lock. */
  private final AtomicInteger waiting = new AtomicInteger();

  /** Makes an empty line, whose waiters park on the given object. */
  public SignalLine(LockGate lock, Rules rules, Object blocker) {
    this.lock = lock;
    this.list = new WaitList(rules);
    this.site = new WaitSite(blocker, WaitSite.Kind.CONDITION, null);
  }

  /** One thread's wait for a signal, and then for the lock. */
  public final class Stay {
    private final Wait forLock;
    private final Wait forSignal;

    private Stay(Wait.Mode mode, long nanos) {
      forLock = new Wait(lock.dispatcher(), 1, null, Wait.Mode.UNINTERRUPTIBLE, Long.MAX_VALUE);
      forSignal = new Wait(forLock, site, mode, nanos);
    }

    /** Call it after releasing the lock. However it ends, it has taken the lock back. */
    public Outcome await() {
      boolean signalled;
      try {
        while (forLock.waiter.state == State.ON_HOLD && !forSignal.isOver()) {
          forSignal.park(State.ON_HOLD);
          lock.signal(); // Once signalled, it may have been unparked to dispatch for a releaser.
        }
      } finally {
        signalled = retakeLock();
      }
      Outcome outcome = signalled ? Outcome.GRANTED : forSignal.reasonToGiveUp();
      forSignal.record(outcome);
      forSignal.end();
      return outcome;
    }

    /** Tells whether a signal came first. */
    private boolean retakeLock() {
      if (forLock.waiter.leaveHold(State.FINISHED)) {
        waiting.decrementAndGet();
        lock.lock();
        list.remove(forLock.waiter);
        return false;
      }
      boolean locked = false;
      try {
        forLock.begin(System.nanoTime());
        locked = forLock.awaitOutcome(/* inLine= */ true) == Outcome.GRANTED;
      } finally {
        if (!locked) {
          lock.lock();
        }
      }
      return true;
    }
  }

  /** Lists the lock's holder. If this throws, nothing has changed. */
  public Stay join(Wait.Mode mode, long nanos) {
    Stay stay = new Stay(mode, nanos);
    stay.forSignal.begin(System.nanoTime());
    stay.forLock.waiter.state = State.ON_HOLD;
    list.add(stay.forLock.waiter);
    waiting.incrementAndGet();
    return stay;
  }

  /** Moves the next waiter, if there is one, to the lock's line. */
  public void signal() {
    if (list.size() == 0) {
      return;
    }
    StackProbe.require();
    boolean promoting = list.due() != null;
    Waiter waiter = claimNext();
    if (waiter != null) {
      if (promoting) {
        site.countPromotion();
      }
      lock.dispatcher().enqueue(waiter);
    }
  }

  /** Moves every waiter, so that the lock tends to serve them in this line's order. */
  public void signalAll() {
    if (list.size() == 0) {
      return;
    }
    StackProbe.require();
    boolean backwards = lock.dispatcher().reversesArrivals();
    Waiter first = claimNext();
    if (first == null) {
      return;
    }
    Waiter last = first;
    for (Waiter waiter = claimNext(); waiter != null; waiter = claimNext()) {
      if (backwards) {
        waiter.nextInBatch = first;
        first = waiter;
      } else {
        last.nextInBatch = waiter;
        last = waiter;
      }
    }
    lock.dispatcher().enqueue(first);
  }

  /** Returns the number of threads that wait for a signal. */
  public int waiting() {
    return waiting.get();
  }

  /** Returns the counts of past waits. */
  public WaitSite site() {
    return site;
  }

  /** Removes waiters in the policy's order until one accepts the signal. */
  private @Nullable Waiter claimNext() {
    for (Waiter waiter = list.next(); waiter != null; waiter = list.next()) {
      boolean accepted = waiter.leaveHold(State.WAITING);
      list.overtaken(accepted ? 1 : 0);
      list.remove(waiter);
      if (accepted) {
        waiting.decrementAndGet();
        return waiter;
      }
    }
    return null;
  }
}
