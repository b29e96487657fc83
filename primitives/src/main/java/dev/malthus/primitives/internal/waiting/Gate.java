package dev.malthus.primitives.internal.waiting;

import dev.malthus.primitives.internal.runtime.StackProbe;
import dev.malthus.primitives.internal.runtime.Threads;
import java.util.Objects;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Makes threads wait for a supply. A subclass has its own fast path, calls an {@code await} method
 * when that finds too little, and calls {@link #signal} after adding to the supply.
 *
 * <p>A wait has three stages: spin, yield, and sleep in line. At a lock, or a semaphore of one
 * permit, they are poll, spin and sleep. The first two keep their state in local variables, so a
 * wait that ends there allocates nothing. It returns the thing that it took, or an {@link Outcome}.
 */
public abstract class Gate extends Supply {
  /** How often a thread that has no memory for a place in line looks at the supply. */
  public static final long NO_MEMORY_SLEEP_NANOS = 1_000_000;

  /** How many such looks it takes before it asks for memory again, at the cost of a collection. */
  private static final int LOOKS_PER_ALLOCATION = 250;

  private static final AtomicReferenceFieldUpdater<Gate, @Nullable Dispatcher> DISPATCHER =
      AtomicReferenceFieldUpdater.newUpdater(Gate.class, Dispatcher.class, "dispatcher");

  static {
    preload(ArrivalChain.class, Checkpoints.class, Dispatcher.class, GrantOrder.class, Guard.class);
    preload(Outcome.class, Spinner.class, StackProbe.class, Threads.class, Unparks.class);
    preload(Wait.class, Wait.Mode.class, Waiter.class, Waiter.State.class, WaitList.class);
    preload(WaitSite.class, WaitSite.Kind.class, Yielder.class);
    preload(Math.class, Objects.class, System.class);
    preload(Thread.class, LockSupport.class, ThreadLocalRandom.class, InterruptedException.class);
    preload(ForkJoinPool.ManagedBlocker.class, ForkJoinWorkerThread.class, LinkageError.class);
    preload(OutOfMemoryError.class, StackOverflowError.class, VirtualMachineError.class);
  }

  private final Rules rules;

  /** Made when a thread first has to wait, which keeps an idle primitive small. */
  private volatile @Nullable Dispatcher dispatcher;

  /** Makes a gate whose waiters are ordered by the given rules. */
  protected Gate(Rules rules) {
    this.rules = rules;
  }

  /**
   * Loads and initializes classes that slow paths use. Loading runs the class loader's code, which
   * allocates and may park, so it must not happen in the middle of a wait.
   */
  public static void preload(Class<?>... types) {
    try {
      for (Class<?> type : types) {
        Class.forName(type.getName(), true, Gate.class.getClassLoader());
      }
    } catch (ClassNotFoundException notInANativeImage) {
      // There every class is loaded from the start, and only registered ones are found by name.
    }
  }

  /** Describes this gate to tools. */
  protected abstract WaitSite newSite();

  /** Returns what the request took, or {@link #SHORT} if it would have to wait. */
  public final Object tryAcquire(int amount, @Nullable Object item) {
    Object result = tryAcquire(amount, item, checkpoint);
    return result == AT_CHECKPOINT ? tryAcquireInTurn(amount, item) : result;
  }

  /** Does the same for a request that has reached the checkpoint. */
  protected final Object tryAcquireInTurn(int amount, @Nullable Object item) {
    StackProbe.require();
    return dispatcher().tryAcquireInTurn(amount, item);
  }

  /** Waits through interrupts. */
  public final Object awaitUninterruptibly(int amount, @Nullable Object item) {
    return contend(amount, item, Wait.Mode.UNINTERRUPTIBLE, Long.MAX_VALUE);
  }

  /** Waits without a timeout. */
  public final Object await(int amount, @Nullable Object item) throws InterruptedException {
    return unlessInterrupted(contend(amount, item, Wait.Mode.INTERRUPTIBLE, Long.MAX_VALUE));
  }

  /** Waits for at most the given time. */
  public final Object await(int amount, @Nullable Object item, long nanos)
      throws InterruptedException {
    if (nanos <= 0) {
      return isClosed() ? Outcome.CLOSED : Outcome.TIMED_OUT;
    }
    return unlessInterrupted(contend(amount, item, Wait.Mode.TIMED, nanos));
  }

  /** Serves or wakes a waiter if need be. Call it after the volatile write that adds supply. */
  public final void signal() {
    if (wanted != NOTHING) {
      try {
        dispatchIfNeeded();
      } catch (StackOverflowError noRoomToDispatch) {
        Dispatcher line = dispatcher; // The release has happened, so a waiter must finish it.
        LockSupport.unpark(line == null ? null : line.eldestThread);
      }
    }
  }

  /** Dismisses the waiters that cannot be served. Call it after the write that closes. */
  protected final void dismissWaiters() {
    Dispatcher line = dispatcher;
    if (line != null) {
      line.dispatch();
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
    StackProbe.require();
    return dispatcher != null && dispatcher().isWaiting(thread);
  }

  /** Returns the counts of past waits, or null if no thread has had to wait. */
  public final @Nullable WaitSite site() {
    Dispatcher line = dispatcher;
    return line == null ? null : line.site;
  }

  final Dispatcher dispatcher() {
    Dispatcher line = dispatcher;
    while (line == null) {
      DISPATCHER.compareAndSet(this, null, new Dispatcher(this, rules, newSite()));
      line = dispatcher;
    }
    return line;
  }

  private void dispatchIfNeeded() {
    Dispatcher line = dispatcher;
    if (line != null && line.needsDispatch()) {
      StackProbe.require();
      line.dispatch();
    }
  }

  private static Object unlessInterrupted(Object result) throws InterruptedException {
    if (result == Outcome.INTERRUPTED) {
      Thread.interrupted();
      throw new InterruptedException();
    }
    return result;
  }

  private Object contend(int amount, @Nullable Object item, Wait.Mode mode, long nanos) {
    long start = System.nanoTime();
    int grantsAtStart = holders() == 1 ? grants() : 0;
    Object result = holders() == 1 ? poll(amount, item, mode, start, nanos, grantsAtStart) : SHORT;
    if (result != SHORT) {
      return result;
    }
    Dispatcher line = dispatcher != null ? dispatcher : newDispatcher();
    if (line != null && rules.barging()) {
      if (line.spinner.begin()) {
        result = spin(line, amount, item, mode, start, nanos, grantsAtStart);
      }
      if (result == SHORT) {
        result = yieldAndRetry(line.yielder, amount, item, mode, start, nanos);
      }
    }
    return result != SHORT ? result : sleep(amount, item, mode, start, nanos);
  }

  /**
   * Waits for a lock's present hold to end, which is often sooner than a spin could be set up. It
   * stops if another thread gets the lock first, since the lock may then be saturated.
   */
  private Object poll(
      int amount,
      @Nullable Object item,
      Wait.Mode mode,
      long start,
      long nanos,
      int grantsAtStart) {
    long limit = Math.min(nanos, Spinner.pollingNanos(rules));
    for (long now = start; now - start < limit; ) {
      Thread.onSpinWait();
      now = System.nanoTime();
      if (grants() != grantsAtStart) {
        break;
      }
      Object result = retry(amount, item, mode);
      if (result != SHORT) {
        return result;
      }
    }
    return SHORT;
  }

  /** Releases wake nobody while a thread spins, so it does that for them when it stops. */
  private Object spin(
      Dispatcher line,
      int amount,
      @Nullable Object item,
      Wait.Mode mode,
      long start,
      long nanos,
      int grantsAtStart) {
    boolean paid = false;
    try {
      boolean exclusive = holders() == 1;
      long now = start;
      do {
        now = Spinner.pause(now);
        if (exclusive && Spinner.isSaturated(grantsBetween(grantsAtStart, grants()), now - start)) {
          paid = true; // It has learned that this thread had better sleep.
          return SHORT;
        }
        Object result = retry(amount, item, mode);
        if (result != SHORT) {
          paid = true;
          return result;
        }
      } while (now - start < nanos
          && line.spinner.hasTimeLeft(now - start)
          && !hasEnoughForASleeper(amount));
      return SHORT;
    } finally {
      line.spinner.end(paid);
      try {
        line.afterSpinning();
      } catch (StackOverflowError noRoomToDispatch) {
        LockSupport.unpark(line.eldestThread);
      }
    }
  }

  /** Whether a spinner that has found too little for itself keeps a smaller request asleep. */
  private boolean hasEnoughForASleeper(int amount) {
    int least = wanted;
    return least != NOTHING && least < amount && available() >= least;
  }

  /**
   * The thread that would supply this one may be waiting for this very processor, where the kernel
   * has just woken this one. Yielding lets it run, and keeps this one runnable so that it is moved.
   */
  @SuppressWarnings("ThreadPriorityCheck")
  private Object yieldAndRetry(
      Yielder yielder, int amount, @Nullable Object item, Wait.Mode mode, long start, long nanos) {
    long before = System.nanoTime();
    int left = Yielder.MOST_YIELDS;
    while (left-- > 0 && before - start < nanos && yielder.mayYield(before, waiting())) {
      int grantsBefore = grants();
      Thread.yield();
      long after = System.nanoTime();
      boolean quick = yielder.noteYield(before, after, grantsBefore, grants());
      Object result = retry(amount, item, mode);
      if (result != SHORT || !quick) {
        return result;
      }
      before = after;
    }
    return SHORT;
  }

  /** Tries again, outside the line. Returns {@link #SHORT} if the wait has to go on. */
  private Object retry(int amount, @Nullable Object item, Wait.Mode mode) {
    if (mode != Wait.Mode.UNINTERRUPTIBLE && Thread.interrupted()) {
      return Outcome.INTERRUPTED;
    }
    Object result = tryAcquire(amount, item);
    return result == SHORT && isClosed() ? Outcome.CLOSED : result;
  }

  /** Without memory it waits outside the line, because freeing memory may take a lock. */
  private Object sleep(int amount, @Nullable Object item, Wait.Mode mode, long start, long nanos) {
    StackProbe.require();
    for (int looks = 0; ; looks++) {
      Wait wait = looks % LOOKS_PER_ALLOCATION == 0 ? newWait(amount, item, mode, nanos) : null;
      if (wait != null) {
        return wait.acquire(start);
      }
      Object result = retry(amount, item, mode);
      if (result != SHORT) {
        return result;
      } else if (System.nanoTime() - start >= nanos) {
        return Outcome.TIMED_OUT;
      }
      Wait.sleepThroughInterrupt(NO_MEMORY_SLEEP_NANOS);
    }
  }

  private @Nullable Dispatcher newDispatcher() {
    try {
      return dispatcher();
    } catch (OutOfMemoryError heapIsFull) {
      return null;
    }
  }

  private @Nullable Wait newWait(int amount, @Nullable Object item, Wait.Mode mode, long nanos) {
    try {
      return new Wait(dispatcher(), amount, item, mode, nanos);
    } catch (OutOfMemoryError heapIsFull) {
      return null;
    }
  }
}
