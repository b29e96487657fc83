package dev.malthus.primitives.internal.waiting;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.Engine;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;

/** A supply of units that calls a hook before and after each look that the engine takes at it. */
final class SteppedGate extends Gate {
  private static final long ONE_GRANT = 1L << Integer.SIZE;

  /** Grants in the high half and units in the low half. */
  private final AtomicLong word = new AtomicLong();

  private final Runnable hook;
  private volatile boolean closed;

  /** While set, the gate cannot make its machinery for waiting. */
  volatile boolean heapIsFull;

  /** The checkpoint of the last attempt to take. */
  volatile int lastLimit;

  /** What the next attempt to take throws, if there is enough for it. */
  final AtomicReference<Error> nextFailure = new AtomicReference<>();

  SteppedGate(AdmissionPolicy policy, Runnable hook) {
    super(Engine.rulesOf(policy));
    this.hook = hook;
  }

  SteppedGate(AdmissionPolicy policy) {
    this(policy, () -> {});
  }

  @Override
  protected WaitSite newSite() {
    if (heapIsFull) {
      throw new OutOfMemoryError("for the wait site");
    }
    return new WaitSite("stepped gate", WaitSite.Kind.SEMAPHORE, null);
  }

  Object acquire(int amount, Object item) throws InterruptedException {
    Wait.throwIfInterrupted();
    Object result = tryAcquire(amount, item);
    return result != SHORT ? result : await(amount, item);
  }

  Object acquire(int amount, Object item, long nanos) throws InterruptedException {
    Wait.throwIfInterrupted();
    Object result = tryAcquire(amount, item);
    return result != SHORT ? result : await(amount, item, nanos);
  }

  Object acquireUninterruptibly(int amount, Object item) {
    Object result = tryAcquire(amount, item);
    return result != SHORT ? result : awaitUninterruptibly(amount, item);
  }

  void close() {
    closed = true;
    dismissWaiters();
  }

  @Override
  public boolean isClosed() {
    return closed;
  }

  /** Reads the supply without a step, and without giving the engine a chance to act. */
  int units() {
    return (int) word.get();
  }

  /** Counts grants as if running threads had taken units and given them back. */
  void countGrants(int grants) {
    word.addAndGet(grants * ONE_GRANT);
  }

  /** Does the first half of a release. */
  void add(int units) {
    word.addAndGet(units);
  }

  void release(int units) {
    add(units);
    hook.run();
    signal();
  }

  @Override
  public int available() {
    return (int) look();
  }

  @Override
  public int grants() {
    return (int) (look() / ONE_GRANT);
  }

  @Override
  public Object tryAcquire(int amount, Object item, int limit) {
    lastLimit = limit;
    while (true) {
      long seen = look();
      if ((int) seen < amount) {
        return SHORT;
      }
      if (!Supply.isBefore((int) (seen / ONE_GRANT), limit)) {
        return AT_CHECKPOINT;
      }
      Error failure = nextFailure.getAndSet(null);
      if (failure != null) {
        throw failure;
      }
      if (word.compareAndSet(seen, seen + ONE_GRANT - amount)) {
        hook.run();
        return Outcome.GRANTED;
      }
    }
  }

  private long look() {
    hook.run();
    long seen = word.get();
    hook.run();
    return seen;
  }
}
