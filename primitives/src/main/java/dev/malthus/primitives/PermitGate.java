package dev.malthus.primitives;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** A semaphore's count: a supply of permits, which may be negative. */
final class PermitGate extends Gate {
  /** The item of a request for every permit there is; its result is the count it found. */
  private static final Object ALL = new Object();

  private static final VarHandle WORD = Handles.find(MethodHandles.lookup(), "word", long.class);

  private static final long ONE_GRANT = 1L << Integer.SIZE;

  /** The permits plus {@link #ONE_GRANT} for each grant, so that one addition changes both. */
  private volatile long word;

  PermitGate(int permits, AdmissionPolicy policy, Object blocker) {
    super(policy, new WaitSite(blocker, WaitSite.Kind.SEMAPHORE));
    word = permits;
  }

  @Override
  int available() {
    return permitsOf(word);
  }

  @Override
  int grants() {
    return grantsOf(word);
  }

  @Override
  @Nullable Object attempt(int amount, @Nullable Object item, long limit) {
    while (true) {
      long seen = word;
      int permits = permitsOf(seen);
      // Boxed before the exchange, so that running out of memory loses no permits.
      Object result = item == ALL ? Integer.valueOf(permits) : TAKEN;
      if (item == ALL && permits < 0 && !closed) {
        // Forgiving a debt is no grant, so no reservation bars it.
        if (WORD.compareAndSet(this, seen, seen - permits)) {
          return result;
        }
        continue;
      }
      if (permits < amount || closed) {
        return null;
      }
      if (amount == 0) {
        return TAKEN; // It takes nothing, so it overtakes nobody.
      }
      if (!isBefore(grantsOf(seen), limit)) {
        return BARRED;
      }
      int taken = item == ALL ? permits : amount;
      if (WORD.compareAndSet(this, seen, seen + (ONE_GRANT - taken))) {
        return result;
      }
    }
  }

  /** Adds permits, or removes them without waiting. */
  void adjust(int change) {
    while (true) {
      long seen = word;
      long permits = (long) permitsOf(seen) + change;
      if (permits != (int) permits) {
        throw new Error(
            (change > 0 ? "Maximum permit count exceeded: " : "Permit count underflow: ")
                + permits);
      }
      if (WORD.compareAndSet(this, seen, seen + change)) {
        signal();
        return;
      }
    }
  }

  /** Takes all permits that are not reserved, or forgives a negative count. */
  int drain() {
    // A reservation can refuse the attempt without a look at a count that has become a debt since.
    do {
      if (tryAcquire(1, ALL) instanceof Integer found) {
        if (found < 0) {
          signal(); // A request for no permits may be waiting.
        }
        return found;
      }
    } while (available() < 0 && !closed);
    return 0;
  }

  /** The permits that a running thread could take now. */
  int unreserved() {
    long seen = word;
    // If the word has changed, the checkpoint may be from after a reserved waiter was served.
    boolean open = isBefore(grantsOf(seen), checkpoint) && word == seen;
    return open ? permitsOf(seen) : dispatcher().unreserved();
  }

  private static int grantsOf(long word) {
    return (int) ((word - permitsOf(word)) >>> Integer.SIZE);
  }

  private static int permitsOf(long word) {
    return (int) word;
  }
}
