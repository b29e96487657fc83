package dev.malthus.primitives.internal.waiting;

import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import org.jspecify.annotations.Nullable;

/** A lock word: a supply of one. */
public final class LockGate extends Gate {
  private static final AtomicLongFieldUpdater<LockGate> WORD =
      AtomicLongFieldUpdater.newUpdater(LockGate.class, "word");

  /**
   * Even when free and odd when held. Every step adds one, so it also counts the grants. To unlock,
   * the holder adds one and calls {@link #signal}; unlike a call, the write cannot overflow the
   * stack.
   */
  public volatile long word;

  private final Object blocker;

  /** Makes a free lock, whose waiters park on the given object. */
  public LockGate(Rules rules, Object blocker) {
    super(rules);
    this.blocker = blocker;
  }

  @Override
  protected WaitSite newSite() {
    return new WaitSite(blocker, WaitSite.Kind.LOCK, null);
  }

  @Override
  public int available() {
    return isFree(word) ? 1 : 0;
  }

  @Override
  int holders() {
    return 1;
  }

  @Override
  public int grants() {
    return grantsOf(word);
  }

  /** Takes the lock if it is free and not reserved. */
  public boolean tryLock() {
    long seen = word;
    return isFree(seen)
        && (isBefore(grantsOf(seen), checkpoint)
            ? WORD.compareAndSet(this, seen, seen + 1)
            : tryAcquireInTurn(1, null) == Outcome.GRANTED);
  }

  /** Takes the lock, waiting through interrupts. */
  public void lock() {
    if (!tryLock()) {
      awaitUninterruptibly(1, null);
    }
  }

  @Override
  public Object tryAcquire(int amount, @Nullable Object item, int limit) {
    long seen = word;
    if (!isFree(seen)) {
      return SHORT;
    }
    if (!isBefore(grantsOf(seen), limit)) {
      return AT_CHECKPOINT;
    }
    // If the exchange fails, the lock was held at some instant of this call.
    return WORD.compareAndSet(this, seen, seen + 1) ? Outcome.GRANTED : SHORT;
  }

  private static boolean isFree(long word) {
    return (word & 1) == 0;
  }

  private static int grantsOf(long word) {
    return (int) ((word + 1) >>> 1);
  }
}
