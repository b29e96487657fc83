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

  private final Consumers<E> consumers;
  private final ElementStore.Cursor cursor = new ElementStore.Cursor();
  private final long lastTicketAtStart;
  private int latecomers;

  /** Starts before the first element. */
  public Walk(Consumers<E> consumers) {
    this.consumers = consumers;
    this.lastTicketAtStart = consumers.other.count;
  }

  /** Steps to the next element and returns it, or returns null at the end. */
  public @Nullable E next() {
    E element = latecomers < MOST_LATECOMERS ? consumers.next(cursor) : null;
    if (cursor.ticket > lastTicketAtStart) {
      latecomers++;
    }
    return element;
  }

  /** Removes the element that {@link #next} returned, and tells whether it was still there. */
  public boolean remove() {
    return consumers.removeByTicket(cursor.ticket);
  }

  /** Continues as an iterator, which looks one step ahead to honour a true {@code hasNext}. */
  public Iterator<E> asIterator() {
    return new Iterator<>() {
      /** Tickets start at one. */
      private static final long NO_TICKET = 0;

      private @Nullable E upcoming = Walk.this.next();
      private long returnedTicket = NO_TICKET;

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
        returnedTicket = cursor.ticket;
        upcoming = Walk.this.next();
        return element;
      }

      @Override
      public void remove() {
        if (returnedTicket == NO_TICKET) {
          throw new IllegalStateException("remove must follow a call of next, once");
        }
        consumers.removeByTicket(returnedTicket);
        returnedTicket = NO_TICKET;
      }
    };
  }
}
