package dev.malthus.primitives.internal.waiting;

import java.util.concurrent.atomic.AtomicLong;

/** A lock with no owner, so that a test can hold it for any thread. */
class LockWord extends LockGate {
  private final AtomicLong word = new AtomicLong();

  LockWord(Rules rules) {
    super(rules);
  }

  /** Frees a held lock without a signal, or takes a free one. */
  void advance() {
    word.incrementAndGet();
  }

  @Override
  protected long word() {
    return word.get();
  }

  @Override
  protected boolean advanceFrom(long seen) {
    return word.compareAndSet(seen, seen + 1);
  }

  @Override
  protected Object blocker() {
    return "lock";
  }
}
