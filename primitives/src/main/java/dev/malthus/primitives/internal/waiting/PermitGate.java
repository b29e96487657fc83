package dev.malthus.primitives.internal.waiting;

import dev.malthus.primitives.internal.runtime.StackProbe;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import org.jspecify.annotations.Nullable;

/** A semaphore's count: a supply of permits, which may be negative. */
public final class PermitGate extends Gate {
  /** The item of a request for every permit there is; its result is the count that it took. */
  private static final Object ALL = new Object();

  private static final AtomicLongFieldUpdater<PermitGate> WORD =
      AtomicLongFieldUpdater.newUpdater(PermitGate.class, "word");

  /** Added to the permits in the word, so that a negative count borrows from no higher bit. */
  private static final long ZERO_PERMITS = 1L << 31;

  /** Set while releases have added more permits than an int holds, and have yet to notice. */
  private static final long EXCESS = 1L << 32;

  private static final long CLOSED = 1L << 33;
  private static final int GRANTS_SHIFT = 34;
  private static final long ONE_GRANT = 1L << GRANTS_SHIFT;

  /** From the top: the count of grants, the closed bit, the excess bit, the permits. */
  private volatile long word;

  private final int initialPermits;
  private final Object blocker;
  private final @Nullable String name;

  /** Makes an open supply, whose waiters park on the given object. */
  public PermitGate(int permits, Rules rules, Object blocker, @Nullable String name) {
    super(rules);
    this.word = ZERO_PERMITS + permits;
    this.initialPermits = permits;
    this.blocker = blocker;
    this.name = name;
  }

  /** Returns the name that the user gave, if any. */
  public @Nullable String name() {
    return name;
  }

  @Override
  protected WaitSite newSite() {
    return new WaitSite(blocker, WaitSite.Kind.SEMAPHORE, name);
  }

  @Override
  public int available() {
    return permitsOf(word);
  }

  @Override
  public int grants() {
    return grantsOf(word);
  }

  @Override
  int holders() {
    return initialPermits;
  }

  @Override
  public boolean isClosed() {
    return (word & CLOSED) != 0;
  }

  /** Takes permits if there are enough that are not reserved. */
  public boolean tryAcquire(int permits) {
    Object result = tryAcquire(permits, null, checkpoint);
    return result == Outcome.GRANTED
        || (result == AT_CHECKPOINT && tryAcquireInTurn(permits, null) == Outcome.GRANTED);
  }

  @Override
  public Object tryAcquire(int amount, @Nullable Object item, int limit) {
    if (item == ALL) {
      return takeAll(limit);
    }
    while (true) {
      long seen = word;
      if (countOf(seen) < amount || (seen & CLOSED) != 0) {
        return SHORT;
      }
      if (amount == 0) {
        return Outcome.GRANTED; // It takes nothing, so it overtakes nobody.
      }
      if (!isBefore(grantsOf(seen), limit)) {
        return AT_CHECKPOINT;
      }
      if (WORD.compareAndSet(this, seen, seen + (ONE_GRANT - amount))) {
        return Outcome.GRANTED;
      }
    }
  }

  private Object takeAll(int limit) {
    while (true) {
      long seen = word;
      int permits = permitsOf(seen);
      if (permits == 0 || (seen & CLOSED) != 0) {
        return SHORT;
      }
      // Forgiving a debt is no grant, so no checkpoint or reservation applies to it.
      boolean debt = permits < 0;
      if (!debt && !isBefore(grantsOf(seen), limit)) {
        return AT_CHECKPOINT;
      }
      int taken = debt ? permits : Math.max(0, permits - withheld());
      Integer result = taken; // Before the exchange, so that a full heap loses no permits.
      if (WORD.compareAndSet(this, seen, seen - taken + (debt ? 0 : ONE_GRANT))) {
        return result;
      }
    }
  }

  /** Adds a permit without reading the word first, which would fetch its cache line twice. */
  public void release() {
    long after;
    try {
      after = WORD.incrementAndGet(this);
    } catch (StackOverflowError nothingAdded) {
      // Interpreted, the addition needs more stack than the exchange that took the permit.
      do {
        after = word + 1;
      } while (!WORD.compareAndSet(this, after - 1, after));
    }
    if ((after & EXCESS) != 0) {
      takeBackExcess();
    }
    signal();
  }

  /** If an acquire has made room meanwhile, the release stands, as if it had come afterwards. */
  private void takeBackExcess() {
    for (long seen = word; (seen & EXCESS) != 0; seen = word) {
      if (WORD.compareAndSet(this, seen, seen - 1)) {
        throw outOfRange(Integer.MAX_VALUE + 1L);
      }
    }
  }

  /** Adds permits, or removes them without waiting. */
  public void adjust(int change) {
    long seen;
    do {
      seen = word;
      long permits = (long) permitsOf(seen) + change;
      if (permits != (int) permits) {
        throw outOfRange(permits);
      }
    } while (!WORD.compareAndSet(this, seen, seen + change));
    signal();
  }

  /** Takes all permits that are not reserved, or forgives a negative count. */
  public int drain() {
    // A reservation can refuse the request without a look at a count that has become a debt since.
    do {
      if (tryAcquire(1, ALL) instanceof Integer found) {
        if (found < 0) {
          signal(); // A request for no permits may be waiting.
        }
        return found;
      }
    } while (available() < 0 && !isClosed());
    return 0;
  }

  /** Refuses every request from now on. */
  public void close() {
    StackProbe.requireTwice();
    long seen;
    do {
      seen = word;
    } while (!WORD.compareAndSet(this, seen, seen | CLOSED));
    dismissWaiters();
  }

  /** Returns the permits that a running thread could take now. */
  public int unreserved() {
    long seen = word;
    // If the word has changed, the checkpoint may be from after a reserved waiter was served.
    if (site() == null || (isBefore(grantsOf(seen), checkpoint) && word == seen)) {
      return permitsOf(seen);
    }
    StackProbe.require();
    return dispatcher().unreserved();
  }

  private int withheld() {
    return site() == null ? 0 : dispatcher().withheld;
  }

  private static int grantsOf(long word) {
    return (int) (word >>> GRANTS_SHIFT);
  }

  /** The permits, with any excess. */
  private static long countOf(long word) {
    return (word & (CLOSED - 1)) - ZERO_PERMITS;
  }

  private static int permitsOf(long word) {
    return (int) Math.min(countOf(word), Integer.MAX_VALUE);
  }

  private static Error outOfRange(long permits) {
    return new Error(
        (permits > 0 ? "Maximum permit count exceeded: " : "Permit count underflow: ") + permits);
  }
}
