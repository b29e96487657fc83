package dev.malthus.primitives;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** The lock word in front of the chain: a supply of one. */
final class LockGate extends Gate {
  private static final VarHandle WORD = Handles.find(MethodHandles.lookup(), "word", long.class);

  /** Even when free and odd when held. Every step adds one, so it also counts the grants. */
  private volatile long word;

  LockGate(AdmissionPolicy policy, Object blocker) {
    super(policy, new WaitSite(blocker, WaitSite.Kind.LOCK));
  }

  @Override
  int available() {
    return isFree(word) ? 1 : 0;
  }

  @Override
  int grants() {
    return grantsOf(word);
  }

  @Override
  @Nullable Object attempt(int amount, @Nullable Object item, long limit) {
    long seen = word;
    if (!isFree(seen)) {
      return null;
    }
    if (!isBefore(grantsOf(seen), limit)) {
      return BARRED;
    }
    // If the exchange fails, the lock was held at some instant of this call.
    return WORD.compareAndSet(this, seen, seen + 1) ? TAKEN : null;
  }

  /** Frees the lock, with a fence between all that its holder wrote and all that it reads next. */
  void release() {
    WORD.setRelease(this, word + 1); // Only the holder changes an odd word.
    VarHandle.fullFence();
    signal();
  }

  private static boolean isFree(long word) {
    return (word & 1) == 0;
  }

  private static int grantsOf(long word) {
    return (int) ((word + 1) >>> 1);
  }
}
