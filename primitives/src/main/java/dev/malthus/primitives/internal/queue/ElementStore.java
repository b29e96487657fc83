package dev.malthus.primitives.internal.queue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import org.jctools.queues.varhandle.SpscUnboundedVarHandleArrayQueue;
import org.jspecify.annotations.Nullable;

/**
 * A queue's elements, in order. {@link #add} needs the producers' guard, and everything else the
 * consumers'. It does not know which additions have taken effect, so callers pass the size.
 */
final class ElementStore<E> {
  /*
   * Elements enter a JCTools queue, which can be neither searched nor edited. To look beyond its
   * head, a consumer moves elements on to the front: two arrays, holding each element and its
   * ticket, which is its number among all the elements ever added. Tickets tell equal elements apart
   * and let a cursor find its place again after any change. Removal leaves a hole, and the arrays are rebuilt when full or mostly empty,
   * or when stepping over holes has cost more than a rebuild.
   */

  /** Large enough to make linking chunks rare, small enough for an idle queue to stay cheap. */
  private static final int CHUNK = 64;

  /** Below this length a front is not worth shrinking. */
  private static final int SMALLEST_FRONT = 16;

  private final Queue<E> back = new SpscUnboundedVarHandleArrayQueue<>(CHUNK);

  private @Nullable Object[] front = new Object[0];
  private long[] tickets = new long[0];

  /** The ticket of the element that left the JCTools queue last. */
  private long lastTicket;

  // The front's elements lie in [start, end), and the one at start is never a hole.
  private int start;
  private int end;
  private int inFront;

  /** Holes that cursors have stepped over since the last rebuild. */
  private long holesSkipped;

  /** A position in the queue that stays meaningful while elements come and go. */
  static final class Cursor {
    long ticket;

    /** Where the ticket was last seen; spares the search unless the front was rebuilt. */
    private int index;
  }

  static {
    // The first call of each VarHandle in the JCTools queue links it, which needs much stack and
    // memory. If that failed in the middle of a real operation, an element would be lost.
    // Likewise no class loader may run under a guard.
    ElementStore<String> rehearsal = new ElementStore<>();
    for (int i = 0; i < 2 * CHUNK; i++) {
      rehearsal.add("");
    }
    rehearsal.first();
    rehearsal.copy(2 * CHUNK);
    rehearsal.remove(1);
  }

  void add(E element) {
    back.add(element);
  }

  /** The store must not be empty. */
  E first() {
    return inFront > 0 ? elementAt(start) : back.element();
  }

  /** The store must not be empty. */
  E removeFirst() {
    if (inFront == 0) {
      E element = back.remove();
      lastTicket++;
      return element;
    }
    E element = elementAt(start);
    removeAt(start);
    return element;
  }

  /** Moves the cursor to the next element and returns that, or null if there is none. */
  @Nullable E next(Cursor cursor, int size) {
    boolean inPlace =
        cursor.index >= start && cursor.index < end && tickets[cursor.index] == cursor.ticket;
    int found = inPlace ? cursor.index : indexOf(cursor.ticket);
    int index = found >= 0 ? found + 1 : -found - 1;
    while (index < end && front[index] == null) {
      index++;
      holesSkipped++;
    }
    if (index == end) {
      if (inFront == size) {
        return null;
      }
      moveOneToFront();
      index = end - 1;
    }
    cursor.index = index;
    cursor.ticket = tickets[index];
    return elementAt(index);
  }

  /** Removes the element with this ticket, and tells whether it was still there. */
  boolean remove(long ticket) {
    int index = indexOf(ticket);
    if (index < 0 || front[index] == null) {
      return false;
    }
    removeAt(index);
    return true;
  }

  List<E> copy(int size) {
    List<E> elements = new ArrayList<>(size);
    Cursor cursor = new Cursor();
    for (E element = next(cursor, size); element != null; element = next(cursor, size)) {
      elements.add(element);
    }
    return elements;
  }

  private int indexOf(long ticket) {
    return Arrays.binarySearch(tickets, start, end, ticket);
  }

  @SuppressWarnings("unchecked")
  private E elementAt(int index) {
    return (E) Objects.requireNonNull(front[index]);
  }

  private void moveOneToFront() {
    if (end == front.length) {
      rebuild(); // First, so that running out of memory loses no element.
    }
    front[end] = back.remove();
    tickets[end] = ++lastTicket;
    end++;
    inFront++;
  }

  private void removeAt(int index) {
    front[index] = null;
    inFront--;
    while (start < end && front[start] == null) {
      start++;
    }
    boolean wasteful = inFront < front.length / 4 || holesSkipped > 4L * front.length;
    if (wasteful && front.length > SMALLEST_FRONT) {
      try {
        rebuild();
      } catch (VirtualMachineError keepTheLargerArrays) {
        // Shrinking is optional, and the removal has happened: it must not fail now.
      }
    }
  }

  private void rebuild() {
    int length = (int) Math.min(Integer.MAX_VALUE - 8, Math.max(SMALLEST_FRONT, inFront * 3L / 2));
    @Nullable Object[] newFront = new Object[length];
    long[] newTickets = new long[length];
    int next = 0;
    for (int index = start; index < end; index++) {
      if (front[index] != null) {
        newFront[next] = front[index];
        newTickets[next] = tickets[index];
        next++;
      }
    }
    front = newFront;
    tickets = newTickets;
    start = 0;
    end = next;
    holesSkipped = 0;
  }
}
