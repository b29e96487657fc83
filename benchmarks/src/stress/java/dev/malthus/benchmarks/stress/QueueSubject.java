package dev.malthus.benchmarks.stress;

import static dev.malthus.benchmarks.stress.Checks.check;
import static dev.malthus.benchmarks.stress.Checks.checkEqual;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.QueueStats;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Threads that insert and remove by turns, so that both ends of a small queue block. */
final class QueueSubject implements Subject {
  /*
   * A step inserts and then removes, or the reverse. Nobody can be stuck for good, provided that
   * steps insert first only if the queue began with room, and remove first only if it began with an
   * element: a full queue then means that some thread is about to remove, and likewise when empty.
   */

  private record Element(Thread producer, long serial, AtomicBoolean removed) {}

  private final CrBlockingQueue<Element> queue;
  private final int capacity;
  private final int initialSize;
  private final AtomicLong serials = new AtomicLong();
  private final LongAdder checksum = new LongAdder();
  private final ThreadLocal<Map<Thread, Long>> lastSeen = ThreadLocal.withInitial(HashMap::new);
  private volatile boolean stopped;

  QueueSubject(AdmissionPolicy policy, Dice dice) {
    capacity = 1 + dice.below(4);
    initialSize = dice.below(capacity + 1);
    queue = new CrBlockingQueue<>(capacity, policy);
    while (queue.size() < initialSize) {
      Element element = newElement();
      queue.add(element);
      checksum.add(element.serial);
    }
  }

  @Override
  public void step(Dice dice) throws InterruptedException {
    boolean insertFirst = initialSize == 0 || (initialSize < capacity && dice.oneIn(2));
    boolean owing = insertFirst ? insert(dice) : remove(dice);
    while (owing) {
      dice.dawdle();
      try {
        owing = !(insertFirst ? remove(dice) : insert(dice));
      } catch (InterruptedException e) {
        // The second half must happen, or other threads would wait for it for ever.
      }
    }
  }

  private boolean insert(Dice dice) throws InterruptedException {
    Element element = newElement();
    boolean inserted =
        switch (dice.manner()) {
          case UNINTERRUPTIBLY, INTERRUPTIBLY -> put(element);
          case TIMED -> queue.offer(element, dice.nanos(), NANOSECONDS);
          case AT_ONCE -> queue.offer(element);
        };
    if (inserted) {
      checksum.add(element.serial);
    } else if (stopped) {
      LockSupport.parkNanos(dice.nanos()); // Leaves the carrier to a consumer.
    }
    return inserted;
  }

  private boolean put(Element element) throws InterruptedException {
    try {
      queue.put(element);
      return true;
    } catch (IllegalStateException refused) {
      check(stopped, "put refuses only after stopBlockingProducers");
      return false;
    }
  }

  private boolean remove(Dice dice) throws InterruptedException {
    Element element = dice.oneIn(4) ? removeAsFromACollection(dice) : removeAsFromAQueue(dice);
    if (element != null) {
      account(element);
    }
    return element != null;
  }

  private @Nullable Element removeAsFromAQueue(Dice dice) throws InterruptedException {
    return switch (dice.manner()) {
      case UNINTERRUPTIBLY, INTERRUPTIBLY -> queue.take();
      case TIMED -> queue.poll(dice.nanos(), NANOSECONDS);
      case AT_ONCE -> queue.poll();
    };
  }

  private @Nullable Element removeAsFromACollection(Dice dice) {
    if (dice.oneIn(2)) {
      Element head = queue.peek();
      return queue.remove(head) ? head : null;
    }
    List<Element> drained = new ArrayList<>();
    return queue.drainTo(drained, 1) == 0 ? null : drained.get(0);
  }

  private Element newElement() {
    return new Element(Thread.currentThread(), serials.incrementAndGet(), new AtomicBoolean());
  }

  private void account(Element element) {
    check(!element.removed.getAndSet(true), "an element leaves once");
    Long previous = lastSeen.get().put(element.producer, element.serial);
    check(previous == null || previous < element.serial, "a producer's elements leave in order");
    checksum.add(-element.serial);
  }

  @Override
  public void disturb(Dice dice) {
    check(queue.toArray().length <= capacity, "the capacity is exact");
    queue.forEach(element -> check(element.serial > 0, "an iterator returns whole elements"));
    int size = queue.size();
    check(size >= 0 && size <= capacity, "the size is within the capacity");
  }

  @Override
  public void shutDown(Dice dice) {
    stopped = true;
    queue.stopBlockingProducers();
  }

  @Override
  public void audit() {
    QueueStats stats = queue.stats();
    checkEqual(initialSize, stats.size(), "the size");
    checkEqual(0, stats.producers().waiting() + stats.consumers().waiting(), "the waiters");
    queue.forEach(this::account);
    checkEqual(0, checksum.sum(), "the sum of serial numbers inserted less those removed");
    lastSeen.remove();
  }
}
