package dev.malthus.primitives;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/** A semaphore's count: a supply of permits, which may be negative. */
final class PermitGate extends Gate {
  /** The item of a request for every permit there is; its result is their number. */
  private static final Object ALL = new Object();

  private static final VarHandle WORD = Handles.find(MethodHandles.lookup(), "word", long.class);

  /** Grants in the high half and permits in the low half, so that one exchange changes both. */
  private volatile long word;

  PermitGate(int permits, AdmissionPolicy policy, Object blocker) {
    super(policy, new WaitSite(blocker, WaitSite.Kind.SEMAPHORE));
    word = pack(0, permits);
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
      if (permits < amount || closed) {
        return null;
      }
      if (amount == 0) {
        return TAKEN; // It takes nothing, so it overtakes nobody.
      }
      if (!isBefore(grantsOf(seen), limit)) {
        return BARRED;
      }
      int left = item == ALL ? 0 : permits - amount;
      if (WORD.compareAndSet(this, seen, pack(grantsOf(seen) + 1, left))) {
        return item == ALL ? Integer.valueOf(permits) : TAKEN;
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
      if (WORD.compareAndSet(this, seen, pack(grantsOf(seen), (int) permits))) {
        signal();
        return;
      }
    }
  }

  /** Takes all permits that are not reserved, or forgives a negative count. */
  int drain() {
    while (true) {
      long seen = word;
      if (permitsOf(seen) >= 0) {
        if (tryAcquire(1, ALL) instanceof Integer taken) {
          return taken;
        }
        if (available() >= 0) {
          return 0;
        }
      } else if (WORD.compareAndSet(this, seen, pack(grantsOf(seen), 0))) {
        signal();
        return permitsOf(seen);
      }
    }
  }

  /** The permits that a running thread could take now. */
  int unreserved() {
    long seen = word;
    return isBefore(grantsOf(seen), checkpoint) ? permitsOf(seen) : dispatcher().unreserved();
  }

  private static long pack(int grants, int permits) {
    return ((long) grants << Integer.SIZE) | Integer.toUnsignedLong(permits);
  }

  private static int grantsOf(long word) {
    return (int) (word >>> Integer.SIZE);
  }

  private static int permitsOf(long word) {
    return (int) word;
  }
}
