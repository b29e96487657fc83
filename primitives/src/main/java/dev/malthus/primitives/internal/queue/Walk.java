package dev.malthus.primitives.internal.queue;

import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * One pass over a queue that may be changing. It meets every element that is there from its start
 * to its end, once and in order, and holds no lock between two steps.
 *
 * @param <E> the type of the elements
 */
public final class Walk<E> {
  /** How many later arrivals a walk meets before it ends, so that producers cannot prolong it. */
  private static final int MOST_LATECOMERS = 256;

  private final HeadLock<E> headLock;
  private final Cursor cursor;
  private final long tailAtStart;
  private int latecomers;

  /** Starts before the first element. */
  public Walk(HeadLock<E> headLock) {
    this.headLock = headLock;
    this.cursor = new Cursor(headLock.consumers.slots);
    this.tailAtStart = headLock.consumers.added();
  }

  /** Steps to the next element and returns it, or returns null at the end. */
  public @Nullable E next() {
    E element = latecomers < MOST_LATECOMERS ? headLock.next(cursor) : null;
    if (cursor.position() >= tailAtStart) {
      latecomers++;
    }
    return element;
  }

  /** Removes the element that {@link #next} returned, and tells whether it was still there. */
  public boolean remove() {
    return headLock.remove(cursor.segment, cursor.offset);
  }

  /** Continues as an iterator, which looks one step ahead to honour a true {@code hasNext}. */
  public Iterator<E> asIterator() {
    return new Iterator<>() {
      private @Nullable E upcoming = Walk.this.next();
      private @Nullable Segment returnedSegment;
      private int returnedOffset;

      @Override
      public boolean hasNext() {
        return upcoming != null;
      }

      @Override
      public E next() {
        E element = upcoming;
        if (element == null) {
          throw new NoSuchElementException();
        }
        returnedSegment = cursor.segment;
        returnedOffset = cursor.offset;
        upcoming = Walk.this.next();
        return element;
      }

      @Override
      public void remove() {
        if (returnedSegment == null) {
          throw new IllegalStateException("remove must follow a call of next, once");
        }
        headLock.remove(returnedSegment, returnedOffset);
        returnedSegment = null;
      }
    };
  }
}
