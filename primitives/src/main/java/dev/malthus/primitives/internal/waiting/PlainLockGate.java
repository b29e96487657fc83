package dev.malthus.primitives.internal.waiting;

import java.util.concurrent.atomic.AtomicLongFieldUpdater;

/** A gate that holds its own word, for a lock that seldom changes hands. */
public final class PlainLockGate extends LockGate {
  private static final AtomicLongFieldUpdater<PlainLockGate> WORD =
      AtomicLongFieldUpdater.newUpdater(PlainLockGate.class, "word");

  /** See {@link LockGate}. */
  public volatile long word;

  private final Object blocker;

  /** Makes a free lock, whose waiters park on the given object. */
  public PlainLockGate(Rules rules, Object blocker) {
    super(rules);
    this.blocker = blocker;
  }

  @Override
  protected long word() {
    return word;
  }

  @Override
  protected boolean advanceFrom(long seen) {
    return WORD.compareAndSet(this, seen, seen + 1);
  }

  @Override
  protected Object blocker() {
    return blocker;
  }
}
