package dev.malthus.primitives.internal.queue;

import dev.malthus.primitives.internal.waiting.Gate;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import org.jspecify.annotations.Nullable;

/** A queue's storage: a chain of segments that grows at one end and is dropped at the other. */
public final class Slots {
  /*
   * An element enters with one compare-and-set of its slot, and leaves with another. There is no
   * counter to update besides, so a thread that is preempted, or whose stack overflows, leaves
   * nothing half done. Every count is read off the slots: the position of the first empty slot is
   * the number of elements added. The links below only say where to start looking, and whoever finds
   * one out of date moves it on.
   */

  private static final AtomicReferenceFieldUpdater<Slots, Segment> FIRST =
      AtomicReferenceFieldUpdater.newUpdater(Slots.class, Segment.class, "first");
  private static final AtomicReferenceFieldUpdater<Slots, Segment> LAST =
      AtomicReferenceFieldUpdater.newUpdater(Slots.class, Segment.class, "last");
  private static final AtomicReferenceFieldUpdater<Segment, @Nullable Segment> NEXT =
      AtomicReferenceFieldUpdater.newUpdater(Segment.class, Segment.class, "next");

  static {
    // The first call of each of these links a VarHandle, which needs much stack and memory.
    Segment rehearsal = new Segment(0, null);
    rehearsal.compareAndSet(0, rehearsal.get(0), Segment.HELD);
    rehearsal.set(0, Segment.TAKEN);
    Gate.preload(Long.class);
  }

  volatile Segment first = new Segment(0, null);
  volatile Segment last = first;

  /** How many elements were ever removed from the middle. A removal takes effect with its write. */
  volatile long holes;

  /** Moves on from a first segment whose elements have all gone. False if there is no next one. */
  boolean advanceFirst(Segment spent) {
    Segment next = spent.next;
    if (next != null && next != spent) {
      // Threads that race here write the same values, because no hole is made behind the head.
      next.holesBefore = next.base - spent.takenBefore(Segment.LENGTH);
      next.previous = null;
      if (FIRST.compareAndSet(this, spent, next)) {
        spent.next = spent;
      }
    }
    return next != null;
  }

  /** Moves on from a last segment that is full, to a new one if need be. */
  void advanceLast(Segment full) {
    if (full.next == null) {
      NEXT.compareAndSet(full, null, new Segment(full.base + Segment.LENGTH, full));
    }
    Segment next = after(full);
    if (next != null) {
      LAST.compareAndSet(this, full, next);
    }
  }

  /**
   * Returns the next segment that the queue still has. One that has left the queue never points
   * forward, or an idle iterator would keep all later ones alive. It points to itself if it left at
   * the head, and otherwise to its predecessor.
   */
  @Nullable Segment after(Segment segment) {
    Segment found = segment;
    while (found != null && found.base <= segment.base) {
      Segment next = found.next;
      found = next == found ? first : next;
    }
    return found;
  }

  /** Removes an element that is not the first. The caller holds the first, so no consumer moves. */
  @SuppressWarnings("NonAtomicVolatileUpdate")
  void makeHole(Segment segment, int offset) {
    segment.set(offset, Segment.HOLE);
    segment.holes |= 1L << offset;
    holes++;
    unlinkIfAllHoles(segment.previous); // It had to stay while it was the last.
    unlinkIfAllHoles(segment);
  }

  private static void unlinkIfAllHoles(@Nullable Segment segment) {
    if (segment == null || segment.holes != -1L) {
      return;
    }
    Segment previous = segment.previous;
    Segment next = segment.next;
    if (previous != null && next != null) {
      previous.next = next;
      next.previous = previous;
      segment.next = previous;
    }
  }
}
