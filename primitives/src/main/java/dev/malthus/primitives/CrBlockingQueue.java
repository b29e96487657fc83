package dev.malthus.primitives;

import java.util.AbstractQueue;
import java.util.Collection;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A blocking queue, bounded or not, that keeps few producers and consumers awake. Elements always
 * leave in the order they entered. The capacity is exact, and memory follows the content rather
 * than the capacity. Null elements are refused.
 *
 * <p><b>Fairness.</b> An {@link AdmissionPolicy} orders the <i>threads</i> that wait for room, and
 * another those that wait for elements. When room is reserved for a waiting producer, its element
 * is inserted for it; when an element is reserved for a waiting consumer, it is removed for it. So
 * {@link #size} agrees with {@link #offer(Object)} and {@link #poll()}.
 *
 * <p><b>Differences from {@code LinkedBlockingQueue}.</b> Waiting threads are not served in arrival
 * order unless the policy is {@link AdmissionPolicy#fifo()}. The queue cannot be serialized or
 * subclassed. Iterators are weakly consistent and support {@code remove}, as there.
 *
 * @param <E> the type of the elements
 */
public final class CrBlockingQueue<E> extends AbstractQueue<E> implements BlockingQueue<E> {
  private final int capacity;
  private final ElementStore<E> store;
  private final Producers producers;
  private final Consumers consumers;

  /** Creates an unbounded queue with the default policy, {@link AdmissionPolicy#mostlyLifo()}. */
  public CrBlockingQueue() {
    this(Integer.MAX_VALUE);
  }

  /**
   * Creates a queue with the default policy, {@link AdmissionPolicy#mostlyLifo()}.
   *
   * @param capacity the most elements it holds; {@link Integer#MAX_VALUE} for no bound
   * @throws IllegalArgumentException if the capacity is not positive
   */
  public CrBlockingQueue(int capacity) {
    this(capacity, AdmissionPolicy.mostlyLifo());
  }

  /**
   * Creates a queue with one policy for both sides.
   *
   * @param capacity the most elements it holds; {@link Integer#MAX_VALUE} for no bound
   * @param policy the order of waiting producers, and of waiting consumers
   * @throws IllegalArgumentException if the capacity is not positive
   */
  public CrBlockingQueue(int capacity, AdmissionPolicy policy) {
    this(capacity, Objects.requireNonNull(policy, "policy is null"), policy);
  }

  /**
   * Creates a queue with a policy for each side.
   *
   * @param capacity the most elements it holds; {@link Integer#MAX_VALUE} for no bound
   * @param producers the order of threads that wait for room
   * @param consumers the order of threads that wait for elements
   * @throws IllegalArgumentException if the capacity is not positive
   */
  public CrBlockingQueue(int capacity, AdmissionPolicy producers, AdmissionPolicy consumers) {
    if (capacity <= 0) {
      throw new IllegalArgumentException("capacity must be positive: " + capacity);
    }
    this.capacity = capacity;
    this.producers = new Producers(Objects.requireNonNull(producers, "producers policy is null"));
    this.store = new ElementStore<>(capacity);
    this.consumers = new Consumers(Objects.requireNonNull(consumers, "consumers policy is null"));
  }

  @Override
  public boolean offer(E element) {
    return inserted(producers.tryAcquire(1, checked(element)));
  }

  @Override
  public boolean offer(E element, long timeout, TimeUnit unit) throws InterruptedException {
    return inserted(producers.acquire(1, checked(element), Wait.toNanos(timeout, unit)));
  }

  /**
   * Inserts an element, waiting for room if need be.
   *
   * @param element the element to insert
   * @throws InterruptedException if this thread is interrupted before the element is inserted
   * @throws IllegalStateException if the queue is full after {@link #stopBlockingProducers}
   */
  @Override
  public void put(E element) throws InterruptedException {
    if (!inserted(producers.acquire(1, checked(element)))) {
      throw new IllegalStateException("the queue is full and no longer blocks producers");
    }
  }

  @Override
  public @Nullable E poll() {
    return removed(consumers.tryAcquire(1, null));
  }

  @Override
  public @Nullable E poll(long timeout, TimeUnit unit) throws InterruptedException {
    return removed(consumers.acquire(1, null, Wait.toNanos(timeout, unit)));
  }

  @Override
  public E take() throws InterruptedException {
    return Objects.requireNonNull(removed(consumers.acquire(1, null)));
  }

  @Override
  public @Nullable E peek() {
    return consumers.<@Nullable E>read(() -> consumers.hasSupply() ? store.first() : null);
  }

  @Override
  public int drainTo(Collection<? super E> target) {
    return drainTo(target, Integer.MAX_VALUE);
  }

  /**
   * Moves elements to a collection. An element leaves only once the target has accepted it, so a
   * target that throws loses nothing. Other consumers wait meanwhile, deaf to interrupts and
   * timeouts, so the target should not block. It may read this queue and add to it; if it tries to
   * remove from it, it gets an {@link IllegalStateException}.
   *
   * @param target where the elements go
   * @param maxElements the most to move
   * @return the number moved
   * @throws IllegalArgumentException if the target is this queue
   */
  @Override
  public int drainTo(Collection<? super E> target, int maxElements) {
    if (Objects.requireNonNull(target, "target is null") == this) {
      throw new IllegalArgumentException("target is the queue itself");
    }
    consumers.refuseVisitor();
    int goal = maxElements;
    int moved = 0;
    long limit = consumers.checkpoint;
    while (moved < goal && consumers.hasSupply()) {
      if (!Gate.isBefore(consumers.grants(), limit)) {
        limit = consumers.dispatcher().nextCheckpoint(); // A waiting consumer may be due.
      }
      consumers.lock();
      try {
        goal = moved + Math.min(goal - moved, consumers.available()); // Never chase producers.
        while (moved < goal && consumers.mayTransfer(limit)) {
          consumers.visit(() -> target.add(store.first()));
          store.removeFirst();
          consumers.advance(1);
          moved++;
        }
      } finally {
        unlockAfterRemoval();
        consumers.signal(); // For what the target added.
      }
    }
    return moved;
  }

  @Override
  public int size() {
    long removed = consumers.count();
    long added = producers.count();
    if (consumers.count() == removed) {
      return (int) (added - removed);
    }
    return consumers.read(consumers::available); // Holds one of the two counts still.
  }

  @Override
  public boolean isEmpty() {
    long removed = consumers.count();
    return producers.count() == removed || size() == 0;
  }

  @Override
  public int remainingCapacity() {
    return capacity - size();
  }

  @Override
  public void clear() {
    consumers.lock();
    try {
      int size = consumers.available();
      for (int i = 0; i < size; i++) {
        store.removeFirst();
      }
      consumers.advance(size);
    } finally {
      unlockAfterRemoval();
    }
  }

  @Override
  public boolean remove(@Nullable Object element) {
    if (element == null) {
      return false;
    }
    ElementStore.Cursor cursor = new ElementStore.Cursor();
    for (E candidate = next(cursor); candidate != null; candidate = next(cursor)) {
      if (element.equals(candidate) && removeByTicket(cursor.ticket)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public boolean removeIf(Predicate<? super E> filter) {
    Objects.requireNonNull(filter, "filter is null");
    boolean changed = false;
    ElementStore.Cursor cursor = new ElementStore.Cursor();
    for (E candidate = next(cursor); candidate != null; candidate = next(cursor)) {
      changed |= filter.test(candidate) && removeByTicket(cursor.ticket);
    }
    return changed;
  }

  @Override
  public boolean removeAll(Collection<?> elements) {
    return removeIf(Objects.requireNonNull(elements, "elements is null")::contains);
  }

  @Override
  public boolean retainAll(Collection<?> elements) {
    Objects.requireNonNull(elements, "elements is null");
    return removeIf(element -> !elements.contains(element));
  }

  @Override
  public Object[] toArray() {
    return snapshot().toArray();
  }

  @Override
  public <T> T[] toArray(T[] array) {
    return snapshot().toArray(array);
  }

  @Override
  public Iterator<E> iterator() {
    return new WeakIterator();
  }

  @Override
  public Spliterator<E> spliterator() {
    return Spliterators.spliterator(
        this, Spliterator.ORDERED | Spliterator.NONNULL | Spliterator.CONCURRENT);
  }

  /**
   * Stops producers from waiting for room, for good; use it when the consumers are going away.
   * Where a producer would wait, or is waiting, a timed {@code offer} returns false and {@code put}
   * throws {@link IllegalStateException}. Everything else works as before.
   */
  public void stopBlockingProducers() {
    producers.dispatcher().close();
  }

  /** {@return a snapshot of the queue's size and of the waiting on both sides} */
  public QueueStats stats() {
    return new QueueStats(size(), capacity, producers.stats(), consumers.stats());
  }

  // A thread whose request was carried out for it comes through these two as well, so the other
  // end is signalled once for every transfer, and never from under a guard.

  private boolean inserted(@Nullable Object result) {
    if (result != null && consumers.needsDispatch() && !consumers.isVisitor()) {
      OutOfLine.dispatch(consumers.dispatcher());
    }
    return result != null;
  }

  @SuppressWarnings("unchecked")
  private @Nullable E removed(@Nullable Object result) {
    if (result != null) {
      producers.signal();
    }
    return (E) result;
  }

  private void unlockAfterRemoval() {
    consumers.unlock();
    producers.signal();
  }

  private @Nullable E next(ElementStore.Cursor cursor) {
    return consumers.<@Nullable E>read(() -> store.next(cursor, consumers.available()));
  }

  private boolean removeByTicket(long ticket) {
    consumers.lock();
    try {
      boolean present = store.remove(ticket);
      if (present) {
        consumers.advance(1);
      }
      return present;
    } finally {
      unlockAfterRemoval();
    }
  }

  private List<E> snapshot() {
    return consumers.read(() -> store.copy(consumers.available()));
  }

  private static Object checked(Object element) {
    return Objects.requireNonNull(element, "element is null");
  }

  private final class Producers extends QueueEnd {
    Producers(AdmissionPolicy policy) {
      super(policy, new WaitSite(CrBlockingQueue.this, WaitSite.Kind.QUEUE_PUT));
    }

    @Override
    long bound() {
      return consumers.count() + capacity;
    }

    @Override
    @SuppressWarnings("unchecked")
    @Nullable Object attempt(int amount, @Nullable Object item, long limit) {
      if (!hasSupply()) {
        return null;
      }
      lock();
      try {
        if (!mayTransfer(limit)) {
          return refusal(limit);
        }
        store.add((E) Objects.requireNonNull(item));
        advance(1);
        return TAKEN;
      } finally {
        unlock();
      }
    }
  }

  private final class Consumers extends QueueEnd {
    Consumers(AdmissionPolicy policy) {
      super(policy, new WaitSite(CrBlockingQueue.this, WaitSite.Kind.QUEUE_TAKE));
    }

    @Override
    long bound() {
      return producers.count();
    }

    @Override
    @Nullable Object attempt(int amount, @Nullable Object item, long limit) {
      if (!hasSupply()) {
        return null;
      }
      lock();
      try {
        if (!mayTransfer(limit)) {
          return refusal(limit);
        }
        E element = store.removeFirst();
        advance(1);
        return element;
      } finally {
        unlock();
      }
    }
  }

  /** Looks one element ahead, so that a true {@code hasNext} is always honoured. */
  private final class WeakIterator implements Iterator<E> {
    /** Tickets start at one. */
    private static final long NO_TICKET = 0;

    private final ElementStore.Cursor cursor = new ElementStore.Cursor();
    private @Nullable E upcoming = CrBlockingQueue.this.next(cursor);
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
      upcoming = CrBlockingQueue.this.next(cursor);
      return element;
    }

    @Override
    public void remove() {
      if (returnedTicket == NO_TICKET) {
        throw new IllegalStateException("remove must follow a call of next, once");
      }
      removeByTicket(returnedTicket);
      returnedTicket = NO_TICKET;
    }
  }
}
