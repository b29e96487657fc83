package dev.malthus.primitives.internal.queue;

import dev.malthus.primitives.internal.waiting.Gate;
import dev.malthus.primitives.internal.waiting.Rules;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;

/**
 * One end of a queue: a supply of room for producers, or of elements for consumers. It learns what
 * the other end has done from the slots alone. Its count of grants is its position.
 */
abstract class QueueEnd extends Gate {
  /** What one end remembers, on a cache line of its own. */
  static final class Hints {
    static final AtomicLongFieldUpdater<Hints> REMOVED =
        AtomicLongFieldUpdater.newUpdater(Hints.class, "removed");

    @SuppressWarnings("unused")
    private long before1, before2, before3, before4, before5, before6;

    // The offsets at which the head and the tail were last seen. Racy, since a segment checks them.
    // They are as wide as the padding, or the JVM would move them out from between it.
    long head;
    long tail;

    /** At least so many elements have left the queue. */
    volatile long removed;

    @SuppressWarnings("unused")
    private long after1, after2, after3, after4, after5, after6;
  }

  final Slots slots;
  final Hints hints = new Hints();

  /** The object that waiters park on. */
  final Object queue;

  QueueEnd(Rules rules, Object queue, Slots slots) {
    super(rules);
    this.queue = queue;
    this.slots = slots;
  }

  /** Returns a number of elements that the queue held at some instant of the call. */
  public final int size() {
    long added = added();
    while (true) {
      long removed = removed();
      long addedNow = added();
      if (addedNow == added || removed() == removed) { // One count stood still around the other.
        return (int) (addedNow - removed);
      }
      added = addedNow;
    }
  }

  /** Returns how many elements had entered the queue at some instant of the call. */
  final long added() {
    for (Segment segment = slots.last; ; segment = slots.last) {
      int offset = segment.tail((int) hints.tail);
      if (offset < Segment.LENGTH || segment.next == null) {
        if (hints.tail != offset) {
          hints.tail = offset;
        }
        return segment.base + offset;
      }
      slots.advanceLast(segment);
    }
  }

  /** Returns how many elements had left the queue at some instant of the call. */
  final long removed() {
    for (Segment segment = slots.first; ; segment = slots.first) {
      int offset = segment.head((int) hints.head);
      if (offset < Segment.LENGTH || !slots.advanceFirst(segment)) {
        if (hints.head != offset) {
          hints.head = offset;
        }
        return segment.takenBefore(offset) + slots.holes;
      }
    }
  }
}
