package dev.malthus.primitives.internal.waiting;

import org.jspecify.annotations.Nullable;

/**
 * A lock word: a supply of one. The word is even when free and odd when held. Every step adds one,
 * so it also counts the grants.
 *
 * <p>The word is a field of the lock, beside its owner, so that a change of hands moves one cache
 * line and not two. To unlock, the holder adds one to it and calls {@link #signal}; unlike a call,
 * the write cannot overflow the stack.
 */
public abstract class LockGate extends Gate {
  /** Makes the gate of a lock whose word is even. */
  protected LockGate(Rules rules) {
    super(rules);
  }

  /** Reads the word, which is volatile. */
  protected abstract long word();

  /** Adds one to the word, atomically, if it still has the given value. */
  protected abstract boolean advanceFrom(long seen);

  /** Returns the object that waiters park on. */
  protected abstract Object blocker();

  @Override
  protected WaitSite newSite() {
    return new WaitSite(blocker(), WaitSite.Kind.LOCK, null);
  }

  @Override
  public int available() {
    return isFree(word()) ? 1 : 0;
  }

  @Override
  int holders() {
    return 1;
  }

  @Override
  public int grants() {
    return grantsOf(word());
  }

  /** Takes the lock if it is free and not reserved. */
  public boolean tryLock() {
    long seen = word();
    return isFree(seen)
        && (isBefore(grantsOf(seen), checkpoint)
            ? advanceFrom(seen)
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
    long seen = word();
    if (!isFree(seen)) {
      return SHORT;
    }
    if (!isBefore(grantsOf(seen), limit)) {
      return AT_CHECKPOINT;
    }
    // If the exchange fails, the lock was held at some instant of this call.
    return advanceFrom(seen) ? Outcome.GRANTED : SHORT;
  }

  private static boolean isFree(long word) {
    return (word & 1) == 0;
  }

  private static int grantsOf(long word) {
    return (int) ((word + 1) >>> 1);
  }
}
