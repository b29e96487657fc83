package dev.malthus.primitives.internal.queue;

import dev.malthus.primitives.internal.waiting.Rules;
import dev.malthus.primitives.internal.waiting.WaitSite;
import org.jspecify.annotations.Nullable;

/**
 * The end at which elements leave: a supply of elements, which counts as empty while the first one
 * is held. A request takes that element, or holds it if its item is {@link Segment#HELD}.
 */
public final class Consumers extends QueueEnd {
  /** The checkpoint that applied when the first element was last held. Only its holder reads it. */
  int limitOfHold;

  private volatile boolean endExpected;

  /** Makes the exit of a queue. */
  public Consumers(Rules rules, Object queue, Slots slots) {
    super(rules, queue, slots);
  }

  @Override
  protected WaitSite newSite() {
    return new WaitSite(queue, WaitSite.Kind.QUEUE_TAKE, null);
  }

  /** Removes an element, or returns {@link #SHORT}. The caller must signal the producers. */
  public Object tryTake() {
    Object result = tryAcquire(1, null, checkpoint);
    return result == AT_CHECKPOINT ? tryAcquireInTurn(1, null) : result;
  }

  @Override
  public Object tryAcquire(int amount, @Nullable Object mark, int limit) {
    while (true) {
      Segment segment = slots.first;
      int offset = segment.head((int) hints.head);
      if (offset == Segment.LENGTH) {
        if (!slots.advanceFirst(segment)) {
          return SHORT;
        }
        continue;
      }
      Object content = segment.get(offset);
      if (content == null || content == Segment.HELD || content == Segment.END) {
        return SHORT;
      } else if (Segment.isGone(content)) {
        hints.head = offset + 1L; // Another consumer was quicker.
      } else if (!isBefore((int) segment.base + offset, limit)) {
        return AT_CHECKPOINT;
      } else if (mark == null && segment.compareAndSet(offset, content, Segment.TAKEN)) {
        hints.head = offset + 1L;
        return content;
      } else if (mark != null && segment.compareAndSet(offset, content, mark)) {
        limitOfHold = limit;
        return content;
      }
    }
  }

  /** Tells whether there is no element, held or not. */
  public boolean isEmpty() {
    return first() == null;
  }

  /** Returns the first element, {@link Segment#HELD}, or null if the queue is empty. */
  @Nullable Object first() {
    Object content = atHead();
    return content == Segment.END ? null : content;
  }

  /** Tells whether adding has been completed, and every element has gone. */
  public boolean isAtEnd() {
    return atHead() == Segment.END;
  }

  /** Follows the end of adding. From now on, whoever takes the last element dismisses the rest. */
  public void expectEnd() {
    endExpected = true;
    dismissWaiters();
  }

  /** Follows a removal. */
  public void signalIfAtEnd() {
    if (endExpected) {
      signal();
    }
  }

  @Override
  public boolean isClosed() {
    return endExpected && isAtEnd();
  }

  private @Nullable Object atHead() {
    while (true) {
      Segment segment = slots.first;
      int offset = segment.head((int) hints.head);
      if (offset < Segment.LENGTH) {
        Object content = segment.get(offset);
        if (!Segment.isGone(content)) {
          return content;
        }
      } else if (!slots.advanceFirst(segment)) {
        return null;
      }
    }
  }

  @Override
  public int available() {
    Object first = first();
    if (first == null || first == Segment.HELD) {
      return isClosed() ? Integer.MAX_VALUE : 0; // Every waiter is owed the news of the end.
    }
    long removed = removed(); // Before the other count, so that a race errs on the high side.
    return (int) Math.min(added() - removed, Integer.MAX_VALUE);
  }

  @Override
  public int grants() {
    for (Segment segment = slots.first; ; segment = slots.first) {
      int offset = segment.head((int) hints.head);
      if (offset < Segment.LENGTH || !slots.advanceFirst(segment)) {
        return (int) segment.base + offset;
      }
    }
  }
}
