package dev.malthus.primitives.internal.queue;

import dev.malthus.primitives.internal.runtime.StackProbe;
import dev.malthus.primitives.internal.waiting.LockGate;
import dev.malthus.primitives.internal.waiting.Rules;
import dev.malthus.primitives.internal.waiting.Wait;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import org.jspecify.annotations.Nullable;

/**
 * The operations that need the consumers to stand still: draining, copying, clearing and removing
 * from the middle. Producers go on meanwhile.
 *
 * @param <E> the type of the elements
 */
public final class HeadLock<E> extends LockGate {
  /*
   * Consumers take no lock, so the owner of this one stops them by holding the first element: it
   * swaps that for a mark. The queue then counts as empty, which puts blocking consumers in the
   * ordinary line. Calls that may neither fail nor join that line wait for this lock, on which they
   * sleep, so its owner may run user code and do work that grows with the content.
   */

  /** Turns at the lock are bounded, whatever the queue's policy is. */
  private static final Rules RULES = new Rules(1, true, 0, 4, true, 0, Rules.NO_TOLERANCE);

  @SuppressWarnings("rawtypes")
  private static final AtomicLongFieldUpdater<HeadLock> WORD =
      AtomicLongFieldUpdater.newUpdater(HeadLock.class, "word");

  final Consumers consumers;
  private final Producers producers;
  private final Object queue;

  /** See {@link LockGate}. */
  private volatile long word;

  /** Racy, but only a thread itself ever writes itself there. */
  private @Nullable Thread owner;

  // The owner's: the element that it holds, if any, and that element's slot.
  private @Nullable Object held;
  private final Cursor head;

  /** Makes the lock of a queue, which is the object that waiters park on. */
  public HeadLock(Object queue, Producers producers, Consumers consumers) {
    super(RULES);
    this.queue = queue;
    this.producers = producers;
    this.consumers = consumers;
    this.head = new Cursor(consumers.slots);
  }

  @Override
  protected long word() {
    return word;
  }

  @Override
  protected boolean advanceFrom(long seen) {
    return WORD.compareAndSet(this, seen, seen + 1);
  }

  @Override
  protected Object blocker() {
    return queue;
  }

  /** Returns a number that changes whenever the lock is taken or released. */
  public long version() {
    return word;
  }

  /** Repeats a failed attempt to take, if a hold could have hidden the elements from it. */
  public Object pollIfHeldSince(long version) {
    if (!mayHaveHidden(version)) {
      return SHORT;
    }
    lock();
    return pollAndUnlock();
  }

  /** Does the same, but an interrupt ends its wait for the lock. */
  public Object pollInterruptiblyIfHeldSince(long version) throws InterruptedException {
    if (!mayHaveHidden(version)) {
      return SHORT;
    }
    Wait.throwIfInterrupted();
    if (!tryLock()) {
      await(1, null);
    }
    return pollAndUnlock();
  }

  private boolean mayHaveHidden(long version) {
    if ((available() > 0 && word == version) || consumers.isEmpty()) {
      return false;
    }
    refuseDrainTarget();
    StackProbe.require();
    return true;
  }

  private Object pollAndUnlock() {
    try {
      return consumers.tryTake();
    } finally {
      unlock();
    }
  }

  /** Returns the first element, if there is one. */
  public @Nullable E peek() {
    Object first = consumers.first();
    if (first != Segment.HELD || isOwner()) {
      return cast(first == Segment.HELD ? held : first);
    }
    own();
    try {
      return cast(consumers.first());
    } finally {
      unlock();
    }
  }

  /** Moves a cursor to the next element and returns that, or null if there is none. */
  @Nullable E next(Cursor cursor) {
    Object content = cursor.advance();
    if (content != Segment.HELD || isOwner()) {
      return cast(content == Segment.HELD ? held : content);
    }
    cursor.offset--;
    own();
    try {
      return cast(cursor.advance());
    } finally {
      unlock();
    }
  }

  /** Returns the elements that the queue held at one instant, in order. */
  public List<E> snapshot() {
    if (isOwner()) {
      return copy();
    }
    own();
    try {
      return hold() ? copy() : List.of();
    } finally {
      unlock();
    }
  }

  private List<E> copy() {
    int size = consumers.size();
    List<E> elements = new ArrayList<>(size);
    Cursor cursor = new Cursor(consumers.slots);
    while (elements.size() < size) {
      elements.add(Objects.requireNonNull(next(cursor)));
    }
    return elements;
  }

  /** Moves elements to a target, but none that came after the drain began. */
  public int drainTo(Collection<? super E> target, int most) {
    refuseDrainTarget();
    int goal = Math.min(most, consumers.size());
    int moved = 0;
    boolean more = true;
    while (more && moved < goal) {
      own();
      try {
        // A drain waits its turn as consumers do, and lets go where one that sleeps may be due.
        more = startHolding(consumers.tryAcquire(1, Segment.HELD));
        while (held != null
            && moved < goal
            && isBefore((int) head.position(), consumers.limitOfHold)) {
          target.add(Objects.requireNonNull(cast(held)));
          dropHeld();
          moved++;
        }
      } finally {
        unlock();
      }
    }
    return moved;
  }

  /** Removes every element. It allocates nothing, because it may be called to free memory. */
  public void clear() {
    own();
    try {
      for (int left = hold() ? consumers.size() : 0; left > 0; left--) {
        dropHeld();
      }
    } finally {
      unlock();
    }
  }

  /** Removes the element in a slot, and tells whether it was still there. */
  boolean remove(Segment segment, int offset) {
    own();
    try {
      Object content = hold() ? segment.get(offset) : Segment.TAKEN;
      if (content == Segment.HELD) {
        dropHeld();
      } else if (!Segment.isGone(content)) {
        consumers.slots.makeHole(segment, offset);
      }
      return !Segment.isGone(content);
    } finally {
      unlock();
    }
  }

  /** Fails if the caller is the target of a drain, which would wait for itself. */
  public void refuseDrainTarget() {
    if (isOwner()) {
      throw new IllegalStateException("the target of drainTo must not remove from the queue");
    }
  }

  private boolean isOwner() {
    return owner == Thread.currentThread();
  }

  private void own() {
    refuseDrainTarget();
    StackProbe.require();
    lock();
    owner = Thread.currentThread();
  }

  private boolean hold() {
    return startHolding(consumers.tryAcquire(1, Segment.HELD, NO_CHECKPOINT));
  }

  private boolean startHolding(Object result) {
    if (result != SHORT) {
      Segment first = consumers.slots.first;
      head.moveTo(first, first.head((int) consumers.hints.head));
      held = result;
    }
    return held != null;
  }

  /** Removes the held element, but first holds the next, so that no consumer gets in between. */
  private void dropHeld() {
    Segment segment = head.segment;
    int offset = head.offset;
    held = head.advance();
    if (held != null) {
      head.segment.set(head.offset, Segment.HELD);
    }
    segment.set(offset, Segment.TAKEN);
    if (head.segment != segment) {
      consumers.first(); // Lets go of the segments that are behind the head now.
    }
  }

  @SuppressWarnings("NonAtomicVolatileUpdate") // Only the holder changes the word of a held lock.
  private void unlock() {
    if (held != null) {
      head.segment.set(head.offset, held);
      held = null;
    }
    owner = null;
    word++;
    signal();
    consumers.signal(); // For those that came meanwhile, and for what a target added.
    producers.signal();
  }

  @SuppressWarnings("unchecked")
  private @Nullable E cast(@Nullable Object element) {
    return (E) element;
  }
}
