package dev.malthus.primitives.internal.queue;

import dev.malthus.primitives.internal.waiting.Gate;
import dev.malthus.primitives.internal.waiting.Guard;
import dev.malthus.primitives.internal.waiting.Rules;
import org.jspecify.annotations.Nullable;

/**
 * One end of a queue: a supply of room for producers, or of elements for consumers. Each end counts
 * the elements that have passed it, and may run ahead of the other end's count by a fixed lead.
 *
 * <p>The two ends share no lock. The guard of an end's gate also covers its side of the store, so
 * the dispatcher can make a transfer for a waiter without taking a second lock.
 */
abstract class QueueEnd extends Gate {
  final Guard guard = new Guard();
  final Tally own;
  final Tally other;
  private final int lead;

  QueueEnd(Rules rules, Tally thisEnd, Tally farEnd, int lead) {
    super(rules);
    this.own = thisEnd;
    this.other = farEnd;
    this.lead = lead;
  }

  @Override
  protected final Guard guard() {
    return guard;
  }

  @Override
  public int available() {
    long passed = own.count; // Before the other count, so that a race errs on the high side.
    return (int) Math.min(other.count + lead - passed, Integer.MAX_VALUE);
  }

  @Override
  public final int grants() {
    return (int) own.count;
  }

  /** Needs no guard. If this returns true, there was no supply at some instant of the call. */
  final boolean isExhausted() {
    long passed = own.count;
    return passed >= own.knownLimit && passed >= other.count + lead;
  }

  /** Tells the thread that has this end to itself whether one more element may pass. */
  final boolean hasSupply() {
    long passed = own.count;
    if (passed >= own.knownLimit) {
      own.knownLimit = other.count + lead;
    }
    return passed < own.knownLimit;
  }

  @Override
  public final Object takeUnguarded(int amount, @Nullable Object item, long checkpoint) {
    if (isExhausted()) {
      return SHORT;
    }
    guard.lock();
    try {
      return take(amount, item, checkpoint);
    } finally {
      try {
        guard.unlock();
      } catch (StackOverflowError noRoomForTheCall) {
        guard.held = 0;
      }
    }
  }
}
