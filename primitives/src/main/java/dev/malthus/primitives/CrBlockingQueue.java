package dev.malthus.primitives;

import dev.malthus.primitives.internal.queue.Batches;
import dev.malthus.primitives.internal.queue.Consumers;
import dev.malthus.primitives.internal.queue.HeadLock;
import dev.malthus.primitives.internal.queue.Producers;
import dev.malthus.primitives.internal.queue.Slots;
import dev.malthus.primitives.internal.queue.Walk;
import dev.malthus.primitives.internal.runtime.StackProbe;
import dev.malthus.primitives.internal.waiting.Outcome;
import dev.malthus.primitives.internal.waiting.Supply;
import dev.malthus.primitives.internal.waiting.Wait;
import java.time.Duration;
import java.util.AbstractQueue;
import java.util.Collection;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.StringJoiner;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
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
 * {@link #size} agrees with {@link #offer(Object)} and {@link #poll()}. A virtual thread is an
 * exception if the policy allows barging: it makes its own transfer, so until it runs, {@code size}
 * counts an element, or leaves room, that others cannot have.
 *
 * <p><b>Shutting down.</b> After {@link #completeAdding} nothing more is accepted, and the
 * consumers get every element that was. {@link #takeBatch} then returns 0, so no end mark is
 * needed.
 *
 * <p><b>Differences from {@code LinkedBlockingQueue}.</b> Waiting threads are not served in arrival
 * order unless the policy is {@link AdmissionPolicy#fifo()}. The queue cannot be serialized or
 * subclassed. Iterators are weakly consistent and support {@code remove}, as there, but they end
 * even on a busy queue: a walk sees at most 256 elements that came after it began.
 *
 * @param <E> the type of the elements
 */
public final class CrBlockingQueue<E> extends AbstractQueue<E> implements BlockingQueue<E> {
  @SuppressWarnings("rawtypes")
  private static final AtomicReferenceFieldUpdater<CrBlockingQueue, @Nullable Batches> BATCHES =
      AtomicReferenceFieldUpdater.newUpdater(CrBlockingQueue.class, Batches.class, "batches");

  private final Producers producers;
  private final Consumers consumers;
  private final HeadLock<E> headLock;

  /** Made by the first {@link #takeBatch}. */
  private volatile @Nullable Batches<E> batches;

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
    requirePositive(capacity, "capacity");
    Slots slots = new Slots();
    this.producers =
        new Producers(
            AdmissionPolicy.rulesOf(producers, "producers policy"), this, slots, capacity);
    this.consumers =
        new Consumers(AdmissionPolicy.rulesOf(consumers, "consumers policy"), this, slots);
    this.headLock = new HeadLock<>(this, this.producers, this.consumers);
  }

  /**
   * Creates a queue to hand to an executor. The worker that became idle last gets the next task, so
   * the workers that are not needed stay asleep and can expire. Submitters that wait for room have
   * the default policy.
   *
   * @param <E> the type of the elements
   * @param capacity the most elements it holds; {@link Integer#MAX_VALUE} for no bound
   * @return the queue
   * @throws IllegalArgumentException if the capacity is not positive
   */
  public static <E> CrBlockingQueue<E> forWorkers(int capacity) {
    return new CrBlockingQueue<>(capacity, AdmissionPolicy.mostlyLifo(), AdmissionPolicy.lifo());
  }

  @Override
  public boolean offer(E element) {
    return inserted(producers.tryPut(checked(element)));
  }

  @Override
  public boolean offer(E element, long timeout, TimeUnit unit) throws InterruptedException {
    checked(element);
    long nanos = Wait.toNanos(timeout, unit);
    Wait.throwIfInterrupted();
    return offer(element) || inserted(producers.await(1, element, nanos));
  }

  /**
   * Inserts an element, waiting for room if need be.
   *
   * @param element the element to insert
   * @throws InterruptedException if this thread is interrupted before the element is inserted
   * @throws IllegalStateException after {@link #completeAdding}, or if the queue is full after
   *     {@link #stopBlockingProducers}
   */
  @Override
  public void put(E element) throws InterruptedException {
    checked(element);
    Wait.throwIfInterrupted();
    if (!offer(element) && !inserted(producers.await(1, element))) {
      throw refusal("the queue is full and no longer blocks producers");
    }
  }

  @Override
  public boolean add(E element) {
    if (!offer(element)) {
      throw refusal("Queue full");
    }
    return true;
  }

  private IllegalStateException refusal(String whenOpen) {
    return new IllegalStateException(
        isAddingCompleted() ? "adding to the queue has been completed" : whenOpen);
  }

  @Override
  public @Nullable E poll() {
    long version = headLock.version();
    Object result = consumers.tryTake();
    return removed(result != Supply.SHORT ? result : headLock.pollIfHeldSince(version));
  }

  @Override
  public @Nullable E poll(long timeout, TimeUnit unit) throws InterruptedException {
    long nanos = Wait.toNanos(timeout, unit);
    Wait.throwIfInterrupted();
    long version = headLock.version();
    Object result = consumers.tryTake();
    if (result == Supply.SHORT) {
      headLock.refuseDrainTarget();
      result = consumers.await(1, null, nanos);
    }
    if (result == Outcome.CLOSED) {
      return null;
    }
    return removed(
        result != Outcome.TIMED_OUT ? result : headLock.pollInterruptiblyIfHeldSince(version));
  }

  /**
   * Removes the first element, waiting for one if need be.
   *
   * @return the element
   * @throws InterruptedException if this thread is interrupted before it gets one
   * @throws NoSuchElementException if the queue {@linkplain #isCompleted is completed}
   */
  @Override
  public E take() throws InterruptedException {
    Wait.throwIfInterrupted();
    Object result = consumers.tryTake();
    if (result == Supply.SHORT) {
      headLock.refuseDrainTarget();
      result = consumers.await(1, null);
    }
    if (result == Outcome.CLOSED) {
      throw new NoSuchElementException("the queue is completed");
    }
    return Objects.requireNonNull(removed(result));
  }

  /**
   * Waits for an element, and then moves elements to a collection until it has moved {@code max},
   * {@code linger} has passed since the first, or adding is completed. It sleeps while the batch
   * gathers, but makes room whenever the queue is full.
   *
   * <p>The target is treated as that of {@link #drainTo(Collection, int)}, so one that throws loses
   * nothing, and one that blocks holds up other batches, even interrupted ones. An interrupt that
   * comes after the first element ends the batch, and leaves the thread's flag set. No element is
   * reserved for a batch, whatever the policy.
   *
   * @param target where the elements go
   * @param max the most to move
   * @param linger how long to wait for more after the first; zero or less takes only what is there
   * @return the number moved, which is 0 only if the queue {@linkplain #isCompleted is completed}
   * @throws InterruptedException if this thread is interrupted before the first element
   * @throws IllegalArgumentException if {@code max} is not positive, or the target is this queue
   */
  public int takeBatch(Collection<? super E> target, int max, Duration linger)
      throws InterruptedException {
    requireOther(target);
    requirePositive(max, "max");
    long nanos = TimeUnit.NANOSECONDS.convert(Objects.requireNonNull(linger, "linger is null"));
    Wait.throwIfInterrupted();
    if (batches == null) {
      BATCHES.compareAndSet(this, null, new Batches<>(producers, headLock));
    }
    return Objects.requireNonNull(batches).take(target, max, Math.max(0, nanos));
  }

  @Override
  public @Nullable E peek() {
    return headLock.peek();
  }

  @Override
  public int drainTo(Collection<? super E> target) {
    return drainTo(target, Integer.MAX_VALUE);
  }

  /**
   * Moves elements to a collection. An element leaves only once the target has accepted it, so a
   * target that throws loses nothing. Other consumers wait meanwhile, also beyond their timeouts,
   * so the target should not block. It may read this queue and add to it; if it tries to remove
   * from it, it gets an {@link IllegalStateException}.
   *
   * @param target where the elements go
   * @param maxElements the most to move
   * @return the number moved
   * @throws IllegalArgumentException if the target is this queue
   */
  @Override
  public int drainTo(Collection<? super E> target, int maxElements) {
    requireOther(target);
    return headLock.drainTo(target, maxElements);
  }

  @Override
  public int size() {
    return consumers.size();
  }

  @Override
  public boolean isEmpty() {
    return consumers.isEmpty();
  }

  @Override
  public int remainingCapacity() {
    return Math.max(0, capacity() - size());
  }

  /** {@return the most elements that may be added to the empty queue} */
  public int capacity() {
    return producers.capacity();
  }

  /**
   * Changes the capacity. A larger one lets waiting producers in. A smaller one drops nothing:
   * producers wait until the content fits, though an insertion that is under way may still use the
   * old capacity.
   *
   * @param capacity the most elements; {@link Integer#MAX_VALUE} for no bound
   * @throws IllegalArgumentException if the capacity is not positive
   */
  public void setCapacity(int capacity) {
    requirePositive(capacity, "capacity");
    producers.setCapacity(capacity);
    signalBatches();
  }

  @Override
  public void clear() {
    headLock.clear();
  }

  @Override
  public boolean remove(@Nullable Object element) {
    if (element == null) {
      return false;
    }
    Walk<E> walk = new Walk<>(headLock);
    for (E candidate = walk.next(); candidate != null; candidate = walk.next()) {
      if (element.equals(candidate) && walk.remove()) {
        return true;
      }
    }
    return false;
  }

  @Override
  public boolean removeIf(Predicate<? super E> filter) {
    Objects.requireNonNull(filter, "filter is null");
    boolean changed = false;
    Walk<E> walk = new Walk<>(headLock);
    for (E candidate = walk.next(); candidate != null; candidate = walk.next()) {
      changed |= filter.test(candidate) && walk.remove();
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
    return headLock.snapshot().toArray();
  }

  @Override
  public <T> T[] toArray(T[] array) {
    return headLock.snapshot().toArray(array);
  }

  @Override
  public Iterator<E> iterator() {
    return new Walk<>(headLock).asIterator();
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
    producers.close();
  }

  /**
   * Refuses all further elements: {@code put} and {@code add} throw {@link IllegalStateException}
   * and {@code offer} returns false, also in producers that are waiting. Every element that was
   * accepted can still be taken. Calling it again does nothing.
   */
  public void completeAdding() {
    StackProbe.require();
    producers.complete();
    consumers.expectEnd();
    signalBatches();
  }

  /** {@return whether {@link #completeAdding} has been called} */
  public boolean isAddingCompleted() {
    return producers.isComplete();
  }

  /**
   * Tells whether adding is completed and no element is left. From then on {@link #take} throws, a
   * timed {@code poll} returns null at once, and {@link #takeBatch} returns 0.
   *
   * @return whether the queue is completed
   */
  public boolean isCompleted() {
    return consumers.isAtEnd();
  }

  /** {@return a snapshot of the queue's size and of the waiting on both sides} */
  public QueueStats stats() {
    WaitStats takers = WaitStats.of(consumers.waiting(), consumers.site());
    Batches<E> batching = batches;
    return new QueueStats(
        size(),
        capacity(),
        WaitStats.of(producers.waiting(), producers.site()),
        batching == null ? takers : takers.plus(WaitStats.of(batching.waiting(), batching.site())));
  }

  /** {@return the elements that the queue held at one instant, as a list prints them} */
  @Override
  public String toString() {
    StringJoiner text = new StringJoiner(", ", "[", "]");
    for (Object element : toArray()) {
      text.add(element == this ? "(this Collection)" : String.valueOf(element));
    }
    return text.toString();
  }

  // A thread whose request was carried out for it comes through these two as well, so the other
  // end is signalled once for every transfer, and never from under a guard.

  private boolean inserted(Object result) {
    if (result != Outcome.GRANTED) {
      if (result == Outcome.CLOSED && producers.isCompleting()) {
        completeAdding(); // Whoever is refused for that reason must find it done.
      }
      return false;
    }
    consumers.signal();
    signalBatches();
    return true;
  }

  private void signalBatches() {
    Batches<E> batching = batches;
    if (batching != null) {
      batching.signal();
    }
  }

  @SuppressWarnings("unchecked")
  private @Nullable E removed(Object result) {
    if (result == Supply.SHORT) {
      return null;
    }
    producers.signal();
    consumers.signalIfAtEnd();
    return (E) result;
  }

  private void requireOther(Collection<?> target) {
    if (Objects.requireNonNull(target, "target is null") == this) {
      throw new IllegalArgumentException("target is the queue itself");
    }
  }

  private static void requirePositive(int value, String name) {
    if (value <= 0) {
      throw new IllegalArgumentException(name + " must be positive: " + value);
    }
  }

  private static Object checked(Object element) {
    return Objects.requireNonNull(element, "element is null");
  }
}
