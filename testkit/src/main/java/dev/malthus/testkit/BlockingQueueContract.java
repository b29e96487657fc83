package dev.malthus.testkit;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/**
 * What a bounded FIFO {@link BlockingQueue} owes in order to replace {@link
 * java.util.concurrent.LinkedBlockingQueue}: blocking, concurrency and surviving user code that
 * throws. For the sequential {@link java.util.Collection} API, add guava-testlib's queue suite.
 */
public abstract class BlockingQueueContract {
  private final RuntimeException failure = new UnsupportedOperationException("planned");

  /** Creates the suite. */
  protected BlockingQueueContract() {}

  /**
   * Creates the queue under test.
   *
   * @param <E> the type of its elements
   * @param capacity its exact capacity
   * @return a new, empty queue
   */
  protected abstract <E> BlockingQueue<E> newQueue(int capacity);

  private BlockingQueue<Integer> queueOf(int capacity, Integer... elements) {
    BlockingQueue<Integer> queue = newQueue(capacity);
    queue.addAll(List.of(elements));
    return queue;
  }

  private static void assertHolds(BlockingQueue<Integer> queue, int capacity, Integer... elements) {
    assertArrayEquals(elements, queue.toArray());
    // From another thread, which would hang on a lock that this one had been left holding.
    Action check =
        () -> {
          assertEquals(elements.length, queue.size());
          assertEquals(capacity - elements.length, queue.remainingCapacity());
          for (Integer element : elements) {
            assertEquals(element, queue.poll());
          }
          assertNull(queue.poll());
        };
    Actor.run("checker", check).join();
  }

  /** Consumers wait for the only element. */
  @Nested
  final class Consumers extends WaitingContract {
    @Override
    protected Token newToken() {
      BlockingQueue<Integer> queue = queueOf(2, 0);
      return new ForwardingToken(
          queue::take,
          () -> queue.poll() != null,
          (timeout, unit) -> queue.poll(timeout, unit) != null,
          () -> queue.add(0));
    }
  }

  /** Producers wait for the only slot. */
  @Nested
  final class Producers extends WaitingContract {
    @Override
    protected Token newToken() {
      BlockingQueue<Integer> queue = queueOf(1);
      return new ForwardingToken(
          () -> queue.put(0),
          () -> queue.offer(0),
          (timeout, unit) -> queue.offer(0, timeout, unit),
          queue::remove);
    }
  }

  @Test
  void badArgumentsFailAtOnceEvenWhenTheQueueIsFull() {
    assertThrows(IllegalArgumentException.class, () -> newQueue(0));
    assertThrows(IllegalArgumentException.class, () -> newQueue(-1));
    BlockingQueue<Integer> queue = queueOf(1, 1);
    Stream.<Executable>of(
            () -> queue.add(Nulls.of()),
            () -> queue.offer(Nulls.of()),
            () -> queue.offer(Nulls.of(), 1, DAYS),
            () -> queue.put(Nulls.of()),
            () -> queue.drainTo(Nulls.of()),
            () -> queue.removeIf(Nulls.of()))
        .forEach(call -> assertThrows(NullPointerException.class, call));
    assertThrows(IllegalArgumentException.class, () -> queue.drainTo(queue));
    assertFalse(queue.contains(Nulls.<Integer>of()));
    assertFalse(queue.remove(Nulls.<Integer>of()));
    assertHolds(queue, 1, 1);
  }

  @Test
  void capacityIsExactAndOrderIsFifoLapAfterLap() {
    for (int capacity : new int[] {1, 3, 16, 17, 2500}) {
      BlockingQueue<Integer> queue = newQueue(capacity);
      Integer[] elements = IntStream.range(0, capacity).boxed().toArray(Integer[]::new);
      for (int lap = 0; lap < 3; lap++) {
        queue.addAll(List.of(elements));
        assertFalse(queue.offer(-1));
        assertThrows(IllegalStateException.class, () -> queue.add(-1));
        assertEquals(0, queue.peek());
        assertHolds(queue, capacity, elements);
      }
    }
  }

  @Test
  void aBlockedOrCancelledPutAddsNothing() throws Exception {
    BlockingQueue<Integer> queue = queueOf(1, 1);
    Actor<?> producer = Actor.run("producer", () -> queue.put(2)).awaitParked();
    assertFalse(queue.offer(3, Rounds.BRIEF_NANOS, NANOSECONDS));
    assertEquals(List.of(1), List.copyOf(queue));
    producer.interrupt().joinFailure(InterruptedException.class);
    assertHolds(queue, 1, 1);
  }

  @Test
  void aBurstServesAsManyConsumersAsItHasElements() throws Exception {
    BlockingQueue<Integer> queue = newQueue(3);
    Rounds.sweep(
        (variant, offsetNanos) -> {
          List<Actor<Integer>> consumers =
              Stream.generate(() -> Actor.call("consumer", queue::take)).limit(3).toList();
          consumers.forEach(Actor::awaitParked);
          Rounds.collide(
              variant, offsetNanos, () -> queue.add(1), () -> queue.addAll(List.of(2, 3)));
          assertEquals(List.of(1, 2, 3), consumers.stream().map(Actor::join).sorted().toList());
        });
  }

  @Test
  void everyWayOfMakingRoomServesAsManyProducersAsItFreesSlots() {
    Predicate<Integer> old = element -> element > 0;
    List<Consumer<BlockingQueue<Integer>>> removals =
        List.of(
            BlockingQueue::clear,
            queue -> queue.drainTo(new ArrayList<>(), 2),
            queue -> queue.removeIf(old),
            queue -> queue.removeAll(Set.of(1, 2)),
            queue -> queue.retainAll(Set.of(0)),
            queue -> List.of(2, 1).forEach(queue::remove),
            queue -> {
              for (Iterator<Integer> cursor = queue.iterator(); cursor.hasNext(); ) {
                if (old.test(cursor.next())) {
                  cursor.remove();
                }
              }
            });
    for (Consumer<BlockingQueue<Integer>> removal : removals) {
      BlockingQueue<Integer> queue = queueOf(2, 1, 2);
      Actor<?> first = Actor.run("producer", () -> queue.put(0)).awaitParked();
      Actor<?> second = Actor.run("producer", () -> queue.put(0)).awaitParked();
      removal.accept(queue);
      first.join();
      second.join();
      assertHolds(queue, 2, 0, 0);
    }
  }

  @Test
  void drainToMovesAtMostTheLimitInOrder() {
    BlockingQueue<Integer> queue = queueOf(5, 1, 2, 3, 4);
    List<Integer> target = new ArrayList<>();
    assertEquals(0, queue.drainTo(target, 0));
    assertEquals(0, queue.drainTo(target, -1));
    assertEquals(1, queue.drainTo(target, 1));
    assertEquals(3, queue.drainTo(target));
    assertEquals(0, queue.drainTo(target));
    assertEquals(List.of(1, 2, 3, 4), target);
    assertHolds(queue, 5);
  }

  @Test
  void aDrainTargetThatThrowsLosesNoElementAndNoSlot() {
    BlockingQueue<Integer> queue = queueOf(3, 1, 2, 3);
    Actor<?> producer = Actor.run("producer", () -> queue.put(4)).awaitParked();
    BlockingQueue<Integer> small = new ArrayBlockingQueue<>(1);
    assertThrows(IllegalStateException.class, () -> queue.drainTo(small));
    producer.join();
    assertEquals(List.of(1), List.copyOf(small));
    assertHolds(queue, 3, 2, 3, 4);
  }

  @Test
  void aConsumerBehindASlowDrainCanBeInterrupted() {
    BlockingQueue<Integer> queue = queueOf(1, 1);
    Semaphore proceed = new Semaphore(0);
    @SuppressWarnings("serial")
    List<Integer> slow =
        new ArrayList<>() {
          @Override
          public boolean add(Integer element) {
            proceed.acquireUninterruptibly();
            return super.add(element);
          }
        };
    Actor<Integer> drainer = Actor.call("drainer", () -> queue.drainTo(slow)).awaitParked();
    for (Action wait : List.<Action>of(queue::take, () -> queue.poll(1, DAYS))) {
      Actor.run("consumer", wait).awaitParked().interrupt().joinFailure(InterruptedException.class);
    }
    proceed.release();
    assertEquals(1, drainer.join());
    assertHolds(queue, 1);
  }

  @Test
  void toStringDoesNotChaseElementsThatArriveMeanwhile() {
    BlockingQueue<Object> queue = newQueue(100);
    Object followed =
        new Object() {
          @Override
          public String toString() {
            return queue.offer(this) ? "x" : "full";
          }
        };
    queue.addAll(List.of(followed, followed, followed));
    assertEquals("[x, x, x]", queue.toString());
  }

  @Test
  void callbacksThatThrowDamageNothing() {
    BlockingQueue<Integer> queue = queueOf(4, 1, 2, 3);
    Predicate<Object> throwsAtTwo =
        element -> {
          if (element.equals(2)) {
            throw failure;
          }
          return false;
        };
    Object probe = new Probe(throwsAtTwo);
    Stream.<Executable>of(
            () -> queue.removeIf(throwsAtTwo),
            () -> queue.forEach(element -> assertFalse(throwsAtTwo.test(element))),
            () -> queue.contains(probe),
            () -> queue.remove(probe))
        .forEach(call -> assertSame(failure, assertThrows(RuntimeException.class, call)));
    assertThrows(ArrayStoreException.class, () -> queue.toArray((Object[]) new String[0]));
    assertHolds(queue, 4, 1, 2, 3);
  }

  /** An object whose {@code equals} is the given code. */
  private record Probe(Predicate<Object> equality) {
    @Override
    public boolean equals(@Nullable Object other) {
      return other != null && equality.test(other);
    }

    @Override
    public int hashCode() {
      return 0;
    }
  }

  @Test
  void anIteratorRemovesTheOccurrenceThatItReturned() {
    BlockingQueue<Integer> queue = queueOf(5, 7, 1, 7, 2, 7);
    Iterator<Integer> cursor = queue.iterator();
    assertEquals(List.of(7, 1, 7), List.of(cursor.next(), cursor.next(), cursor.next()));
    cursor.remove();
    assertThrows(IllegalStateException.class, cursor::remove);
    assertHolds(queue, 5, 7, 1, 2, 7);
  }

  @Test
  void anIteratorRemovesNothingOnceItsElementHasLeft() {
    BlockingQueue<Integer> queue = queueOf(2, 7, 7);
    Iterator<Integer> cursor = queue.iterator();
    assertEquals(7, cursor.next());
    assertEquals(7, queue.poll());
    cursor.remove();
    assertHolds(queue, 2, 7);
  }

  @Test
  void elementsThatHaveLeftOrNeverEnteredAreNotRetained() throws Exception {
    BlockingQueue<Object> queue = newQueue(4);
    Retention gone = new Retention();
    queue.add(gone.watch("a taken element", new Object()));
    queue.add(gone.watch("a drained element", new Object()));
    queue.add("stays");
    queue.add(gone.watch("a removed element", new Object()));
    assertFalse(queue.offer(gone.watch("a refused element", new Object()), 1, MILLISECONDS));
    queue.take();
    queue.drainTo(new ArrayList<>(), 1);
    queue.removeIf(element -> !element.equals("stays"));
    gone.assertCollected();
    assertEquals("stays", queue.poll());
  }

  @Test
  void eachElementLeavesOnceAndInItsProducersOrderWhileOthersIterateAndRemove() {
    for (int capacity : new int[] {2, 100}) {
      Traffic traffic = new Traffic(newQueue(capacity), capacity);
      traffic.run();
    }
  }
}
