package dev.malthus.primitives;

import dev.malthus.primitives.internal.queue.Consumers;
import dev.malthus.primitives.internal.queue.HeadLock;
import dev.malthus.primitives.internal.queue.Producers;
import dev.malthus.primitives.internal.queue.Slots;
import dev.malthus.primitives.internal.queue.Walk;
import dev.malthus.primitives.internal.waiting.Outcome;
import dev.malthus.primitives.internal.waiting.Supply;
import dev.malthus.primitives.internal.waiting.Wait;
import java.util.AbstractQueue;
import java.util.Collection;
import java.util.Iterator;
import java.util.Objects;
import java.util.Spliterator;
import java.util.Spliterators;
import java.util.StringJoiner;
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
 * {@link #size} agrees with {@link #offer(Object)} and {@link #poll()}. A virtual thread is an
 * exception if the policy allows barging: it makes its own transfer, so until it runs, {@code size}
 * counts an element, or leaves room, that others cannot have.
 *
 * <p><b>Differences from {@code LinkedBlockingQueue}.</b> Waiting threads are not served in arrival
 * order unless the policy is {@link AdmissionPolicy#fifo()}. The queue cannot be serialized or
 * subclassed. Iterators are weakly consistent and support {@code remove}, as there, but they end
 * even on a busy queue: a walk sees at most 256 elements that came after it began.
 *
 * @param <E> the type of the elements
 */
public final class CrBlockingQueue<E> extends AbstractQueue<E> implements BlockingQueue<E> {
  private final int capacity;
  private final Producers producers;
  private final Consumers consumers;
  private final HeadLock<E> headLock;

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
   * @throws IllegalStateException if the queue is full after {@link #stopBlockingProducers}
   */
  @Override
  public void put(E element) throws InterruptedException {
    checked(element);
    Wait.throwIfInterrupted();
    if (!offer(element) && !inserted(producers.await(1, element))) {
      throw new IllegalStateException("the queue is full and no longer blocks producers");
    }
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
    return removed(
        result != Outcome.TIMED_OUT ? result : headLock.pollInterruptiblyIfHeldSince(version));
  }

  @Override
  public E take() throws InterruptedException {
    Wait.throwIfInterrupted();
    Object result = consumers.tryTake();
    if (result == Supply.SHORT) {
      headLock.refuseDrainTarget();
      result = consumers.await(1, null);
    }
    return Objects.requireNonNull(removed(result));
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
    if (Objects.requireNonNull(target, "target is null") == this) {
      throw new IllegalArgumentException("target is the queue itself");
    }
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
    return capacity - size();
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

  /** {@return a snapshot of the queue's size and of the waiting on both sides} */
  public QueueStats stats() {
    return new QueueStats(
        size(),
        capacity,
        WaitStats.of(producers.waiting(), producers.site()),
        WaitStats.of(consumers.waiting(), consumers.site()));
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
      return false;
    }
    consumers.signal();
    return true;
  }

  @SuppressWarnings("unchecked")
  private @Nullable E removed(Object result) {
    if (result == Supply.SHORT) {
      return null;
    }
    producers.signal();
    return (E) result;
  }

  private static Object checked(Object element) {
    return Objects.requireNonNull(element, "element is null");
  }
}
