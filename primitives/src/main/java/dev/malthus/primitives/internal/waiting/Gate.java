package dev.malthus.primitives.internal.waiting;

import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Makes threads wait for a supply. A subclass is that {@link Supply}, and calls {@link #signal}
 * after adding to it. This class holds the fast paths only, and makes the machinery for waiting
 * when a thread first needs it.
 *
 * <p>A blocking request returns the thing that it took, or an {@link Outcome}: {@code GRANTED} if
 * it succeeded with nothing to show, and otherwise the reason why it failed.
 */
public abstract class Gate implements Supply {
  /** How often a thread that has no memory for a place in line looks at the supply. */
  public static final long NO_MEMORY_NAP_NANOS = 1_000_000;

  /** How many such looks it takes before it asks for memory again, at the cost of a collection. */
  private static final int LOOKS_PER_ALLOCATION = 250;

  private static final AtomicReferenceFieldUpdater<Gate, @Nullable Dispatcher> DISPATCHER =
      AtomicReferenceFieldUpdater.newUpdater(Gate.class, Dispatcher.class, "dispatcher");

  static {
    Headroom.preload(
        ArrivalChain.class,
        Checkpoints.class,
        Contender.class,
        Dispatcher.class,
        GrantOrder.class,
        Guard.class,
        Lapse.class,
        Outcome.class,
        SlowPath.class,
        Spinner.class,
        Supply.class,
        Threads.class,
        Tuning.class,
        Unparks.class,
        Wait.class,
        Wait.Mode.class,
        Waiter.class,
        Waiter.State.class,
        WaitList.class,
        WaitSite.class,
        WaitSite.Kind.class,
        Contender.Sighting.class);
  }

  private final Rules rules;
  private volatile @Nullable Dispatcher dispatcher;

  /** Makes a gate whose waiters are ordered by the given rules. */
  protected Gate(Rules rules) {
    this.rules = rules;
  }

  /** Describes this gate to tools. */
  protected abstract WaitSite newSite();

  /** Returns the lock for the gate's bookkeeping, which a supply may share for its own. */
  protected Guard guard() {
    return new Guard();
  }

  /** Returns what the request took, or {@link #SHORT} if it would have to wait. */
  public final Object tryAcquire(int amount, @Nullable Object item) {
    Object result = takeUnguarded(amount, item, checkpoint());
    return result == AT_CHECKPOINT ? SlowPath.takeInTurn(this, amount, item) : result;
  }

  /** Waits through interrupts. */
  public final Object acquireUninterruptibly(int amount, @Nullable Object item) {
    Object result = tryAcquire(amount, item);
    return result != SHORT
        ? result
        : SlowPath.contend(this, amount, item, Wait.Mode.UNINTERRUPTIBLE, 0);
  }

  /** Waits without a timeout. */
  public final Object acquire(int amount, @Nullable Object item) throws InterruptedException {
    return acquire(amount, item, Wait.Mode.INTERRUPTIBLE, Long.MAX_VALUE);
  }

  /** Waits for at most the given time. */
  public final Object acquire(int amount, @Nullable Object item, long timeoutNanos)
      throws InterruptedException {
    return acquire(amount, item, Wait.Mode.TIMED, timeoutNanos);
  }

  /**
   * Serves or wakes a waiter if one needs it. Call it after the volatile write that adds supply.
   */
  public final void signal() {
    Dispatcher line = dispatcher;
    if (line == null) {
      return;
    }
    try {
      long least = line.threshold();
      if (least != Dispatcher.NOTHING && available() >= least) {
        SlowPath.dispatch(line);
      }
    } catch (StackOverflowError noRoomToDispatch) {
      LockSupport.unpark(line.deputy); // The release has happened, so a waiter must finish it.
    }
  }

  /**
   * Dismisses the waiters that cannot be served. Call it after the write that closes the supply.
   */
  protected final void dismissWaiters() {
    Dispatcher line = dispatcher;
    if (line != null) {
      SlowPath.dispatch(line);
    }
  }

  /** Returns the rules that order the waiters. */
  public final Rules rules() {
    return rules;
  }

  /** Returns the number of threads in line. */
  public final int waiting() {
    Dispatcher line = dispatcher;
    return line == null ? 0 : line.waiting;
  }

  /** Tells whether a thread is in line. */
  public final boolean isWaiting(Thread thread) {
    Headroom.requireStack();
    return dispatcher != null && dispatcher().isWaiting(thread);
  }

  /** Returns the counts of past waits, or null if no thread has had to wait. */
  public final @Nullable WaitSite site() {
    Dispatcher line = dispatcher;
    return line == null ? null : line.site;
  }

  final long checkpoint() {
    Dispatcher line = dispatcher;
    return line == null ? NO_CHECKPOINT : line.checkpoint;
  }

  final Dispatcher dispatcher() {
    Dispatcher line = dispatcher;
    while (line == null) {
      DISPATCHER.compareAndSet(this, null, new Dispatcher(this, rules, newSite(), guard()));
      line = dispatcher;
    }
    return line;
  }

  private Object acquire(int amount, @Nullable Object item, Wait.Mode mode, long nanos)
      throws InterruptedException {
    Wait.throwIfInterrupted();
    Object result = tryAcquire(amount, item);
    if (result != SHORT) {
      return result;
    }
    if (nanos <= 0) {
      return isClosed() ? Outcome.CLOSED : Outcome.TIMED_OUT;
    }
    result = SlowPath.contend(this, amount, item, mode, nanos);
    if (result == Outcome.INTERRUPTED) {
      Thread.interrupted();
      throw new InterruptedException();
    }
    return result;
  }

  private Object contend(int amount, @Nullable Object item, Wait.Mode mode, long nanos) {
    Headroom.requireStack();
    Contender contender = newContender(amount, item, mode, nanos);
    return contender != null
        ? contender.acquire()
        : contendWithoutMemory(amount, item, mode, nanos);
  }

  private @Nullable Contender newContender(
      int amount, @Nullable Object item, Wait.Mode mode, long nanos) {
    try {
      return new Contender(dispatcher(), amount, item, mode, nanos);
    } catch (OutOfMemoryError heapIsFull) {
      return null;
    }
  }

  /** Waits outside the line, because a lock must be had even in order to free memory. */
  private Object contendWithoutMemory(
      int amount, @Nullable Object item, Wait.Mode mode, long nanos) {
    long start = System.nanoTime();
    for (int looks = 1; ; looks++) {
      if (mode != Wait.Mode.UNINTERRUPTIBLE && Thread.interrupted()) {
        return Outcome.INTERRUPTED;
      }
      Object result = tryAcquire(amount, item);
      long left = nanos - (System.nanoTime() - start);
      if (result != SHORT) {
        return result;
      } else if (isClosed()) {
        return Outcome.CLOSED;
      } else if (mode == Wait.Mode.TIMED && left <= 0) {
        return Outcome.TIMED_OUT;
      }
      Contender contender =
          looks % LOOKS_PER_ALLOCATION == 0 ? newContender(amount, item, mode, left) : null;
      if (contender != null) {
        Headroom.requireStack();
        return contender.acquire();
      }
      Wait.napThroughInterrupt(NO_MEMORY_NAP_NANOS);
    }
  }

  /**
   * The calls that lead from a fast path to a slow one, kept from being inlined.
   *
   * <p>Under contention the slow paths are hot, and HotSpot would copy them into every fast path,
   * which then grows too large to inline into user code and takes seconds to compile on a busy
   * machine. Libraries cannot use the JDK's annotation against that, but HotSpot also declines to
   * inline the methods of a {@code Throwable} into code that it has itself inlined. So each path
   * takes two calls: the first may be inlined, and then the second is not. This class is never
   * created or thrown, and on a JVM without that rule only speed changes.
   */
  @SuppressWarnings("serial")
  private static final class SlowPath extends Throwable {
    static void dispatch(Dispatcher line) {
      dispatchApart(line);
    }

    static Object takeInTurn(Gate gate, int amount, @Nullable Object item) {
      return takeInTurnApart(gate, amount, item);
    }

    static Object contend(
        Gate gate, int amount, @Nullable Object item, Wait.Mode mode, long nanos) {
      return contendApart(gate, amount, item, mode, nanos);
    }

    private static void dispatchApart(Dispatcher line) {
      Headroom.requireStack();
      line.dispatch();
    }

    private static Object takeInTurnApart(Gate gate, int amount, @Nullable Object item) {
      Headroom.requireStack();
      return gate.dispatcher().takeInTurn(amount, item);
    }

    private static Object contendApart(
        Gate gate, int amount, @Nullable Object item, Wait.Mode mode, long nanos) {
      return gate.contend(amount, item, mode, nanos);
    }
  }
}
