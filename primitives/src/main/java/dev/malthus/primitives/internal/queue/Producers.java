package dev.malthus.primitives.internal.queue;

import dev.malthus.primitives.internal.runtime.StackProbe;
import dev.malthus.primitives.internal.waiting.Outcome;
import dev.malthus.primitives.internal.waiting.Rules;
import dev.malthus.primitives.internal.waiting.WaitSite;
import org.jspecify.annotations.Nullable;

/** The end at which elements enter: a supply of room. A request's item is the element to insert. */
public final class Producers extends QueueEnd {
  private volatile int capacity;
  private volatile boolean completing;
  private volatile boolean closed;

  /** Makes the entrance of a queue. */
  public Producers(Rules rules, Object queue, Slots slots, int capacity) {
    super(rules, queue, slots);
    this.capacity = capacity;
  }

  @Override
  protected WaitSite newSite() {
    return new WaitSite(queue, WaitSite.Kind.QUEUE_PUT, null);
  }

  /** Inserts an element, or returns {@link #SHORT}. The caller must signal the consumers. */
  public Object tryPut(Object element) {
    Object result = tryAcquire(1, element, checkpoint);
    return result == AT_CHECKPOINT ? tryAcquireInTurn(1, element) : result;
  }

  @Override
  public Object tryAcquire(int amount, @Nullable Object element, int limit) {
    while (true) {
      Segment segment = slots.last;
      int offset = segment.tail((int) hints.tail);
      long position = segment.base + offset;
      if (position - hints.removed >= capacity && isFullAt(position)) {
        return SHORT;
      } else if (!isBefore((int) position, limit)) {
        return AT_CHECKPOINT;
      } else if (offset == Segment.LENGTH) {
        slots.advanceLast(segment);
      } else if (segment.compareAndSet(offset, null, element)) {
        hints.tail = offset + 1L;
        return Outcome.GRANTED;
      } else if (segment.get(offset) == Segment.END) {
        return SHORT;
      }
    }
  }

  private boolean isFullAt(long position) {
    int most = capacity;
    long removed = removed();
    if (position - removed >= most) {
      return true;
    }
    Hints.REMOVED.lazySet(hints, removed); // A racing, older value only costs another look.
    return false;
  }

  @Override
  public int available() {
    long added = added(); // Before the other count, so that a race errs on the high side.
    return (int) Math.min(capacity - (added - removed()), Integer.MAX_VALUE);
  }

  @Override
  public int grants() {
    return (int) added();
  }

  /** Stops producers from waiting, but not from using the room that there is. */
  public void close() {
    StackProbe.requireTwice();
    closed = true;
    dismissWaiters();
  }

  public int capacity() {
    return capacity;
  }

  /** Changes the capacity, and lets waiters use any new room. */
  public void setCapacity(int capacity) {
    this.capacity = capacity;
    signal();
  }

  /**
   * Marks the tail, so that nothing is ever added again. Waiters are dismissed first, because the
   * dispatcher must not see room that no request can use.
   */
  public void complete() {
    completing = true;
    closed = true;
    dismissWaiters();
    while (!isComplete()) {
      Segment segment = slots.last;
      int offset = segment.tail((int) hints.tail);
      if (offset == Segment.LENGTH) {
        slots.advanceLast(segment);
      } else {
        segment.compareAndSet(offset, null, Segment.END);
      }
    }
  }

  /** Whether {@link #complete} has begun. */
  public boolean isCompleting() {
    return completing;
  }

  /** Whether the tail has been marked. */
  public boolean isComplete() {
    for (Segment segment = slots.last; completing; segment = slots.last) {
      int offset = segment.tail((int) hints.tail);
      if (offset < Segment.LENGTH) {
        Object content = segment.get(offset);
        if (!Segment.isFilled(content)) {
          return content == Segment.END;
        }
      } else if (segment.next == null) {
        return false;
      } else {
        slots.advanceLast(segment);
      }
    }
    return false;
  }

  @Override
  public boolean isClosed() {
    return closed;
  }
}
