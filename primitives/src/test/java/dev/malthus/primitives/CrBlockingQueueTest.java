package dev.malthus.primitives;

import static dev.malthus.primitives.Misuse.assertRefused;
import static java.util.concurrent.TimeUnit.DAYS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Action;
import dev.malthus.testkit.Actor;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Queue;
import java.util.Spliterator;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the queue offers beyond the {@link BlockingQueue} interface. */
class CrBlockingQueueTest {
  @Test
  void anUnboundedQueueReportsItsRoomAsTheJdksDoes() {
    CrBlockingQueue<String> queue = new CrBlockingQueue<>();
    queue.addAll(List.of("a", "b"));
    assertEquals(Integer.MAX_VALUE - 2, queue.remainingCapacity());
    WaitStats none = new WaitStats(0, 0, 0, 0, Duration.ZERO);
    assertEquals(new QueueStats(2, Integer.MAX_VALUE, none, none), queue.stats());
    assertEquals("[a, b]", queue.toString());
  }

  @Test
  void aHugeCapacityCostsNoMemoryUntilItIsUsed() {
    // These would need terabytes if each allocated for its capacity.
    List<Queue<String>> queues =
        Stream.<Queue<String>>generate(() -> new CrBlockingQueue<>(1 << 30)).limit(1000).toList();
    queues.forEach(queue -> assertTrue(queue.offer("a")));
  }

  @Test
  void aQueueForWorkersAlwaysFeedsTheWorkerThatBecameIdleLast() {
    CrBlockingQueue<String> queue = CrBlockingQueue.forWorkers(3);
    assertEquals(3, queue.remainingCapacity());
    Actor<String> cold = Actor.call("cold", queue::take).awaitParked();
    for (int task = 0; task < 100; task++) {
      Actor<String> hot = Actor.call("hot", queue::take).awaitParked();
      queue.add("task");
      assertEquals("task", hot.join());
    }
    queue.add("last");
    assertEquals("last", cold.join());
    assertRefused(IllegalArgumentException.class, () -> CrBlockingQueue.forWorkers(0), "capacity");
  }

  @Test
  void badArgumentsAreRefusedByNameAndValue() {
    assertRefused(
        IllegalArgumentException.class, () -> new CrBlockingQueue<>(-7), "capacity", "-7");
    CrBlockingQueue<String> queue = new CrBlockingQueue<>();
    assertRefused(NullPointerException.class, () -> queue.put(null), "element");
    assertRefused(NullPointerException.class, () -> queue.drainTo(null), "target");
    assertRefused(IllegalArgumentException.class, () -> queue.drainTo(queue), "target");
  }

  @ParameterizedTest
  @EnumSource(PolicyUnderTest.class)
  void stopBlockingProducersDismissesThoseThatWaitAndInsertsNothing(PolicyUnderTest under) {
    CrBlockingQueue<String> queue = new CrBlockingQueue<>(1, under.policy);
    queue.add("a");
    Actor<?> put = Actor.run("put", () -> queue.put("b")).awaitParked();
    Actor<Boolean> offer = Actor.call("offer", () -> queue.offer("c", 1, DAYS)).awaitParked();
    queue.stopBlockingProducers();
    put.joinFailure(IllegalStateException.class);
    assertFalse(offer.join());
    assertEquals(List.of("a"), List.copyOf(queue));
  }

  @ParameterizedTest
  @EnumSource(PolicyUnderTest.class)
  void stopBlockingProducersDismissesNoneForWhichThereIsRoom(PolicyUnderTest under) {
    CrBlockingQueue<String> queue = new CrBlockingQueue<>(2, under.policy);
    queue.addAll(List.of("a", "b"));
    Actor<?> first = Actor.run("put", () -> queue.put("c")).awaitParked();
    Actor<?> second = Actor.run("put", () -> queue.put("c")).awaitParked();
    queue.clear();
    queue.stopBlockingProducers();
    first.join();
    second.join();
    assertEquals(List.of("c", "c"), List.copyOf(queue));
  }

  @ParameterizedTest
  @EnumSource(PolicyUnderTest.class)
  void afterStopBlockingProducersOnlyTheWaitForRoomIsGone(PolicyUnderTest under) throws Exception {
    CrBlockingQueue<String> queue = new CrBlockingQueue<>(1, under.policy);
    queue.stopBlockingProducers();
    queue.stopBlockingProducers();
    Actor<String> consumer = Actor.call("consumer", queue::take).awaitParked();
    queue.put("a");
    assertEquals("a", consumer.join());
    assertTrue(queue.offer("b", 1, DAYS));
    assertFalse(queue.offer("c", 1, DAYS));
    assertRefused(IllegalStateException.class, () -> queue.put("c"), "full");
    assertEquals("b", queue.take());
    assertTrue(queue.isEmpty());
  }

  @Test
  void anElementReservedForAConsumerCannotBeSeenDrainedOrRemoved() {
    CrBlockingQueue<String> queue = new CrBlockingQueue<>(2, AdmissionPolicy.fifo());
    Actor<String> consumer = Actor.call("consumer", queue::take).awaitParked();
    queue.add("reserved");
    assertNull(queue.peek());
    assertFalse(queue.remove("reserved"));
    assertEquals(0, queue.drainTo(new ArrayList<>()));
    queue.clear();
    assertEquals("reserved", consumer.join());
  }

  @Test
  void underFifoTheElementsOfBlockedProducersEnterInArrivalOrder() throws Exception {
    CrBlockingQueue<Integer> queue = new CrBlockingQueue<>(3, AdmissionPolicy.fifo());
    queue.addAll(List.of(0, 0, 0));
    List<Actor<?>> producers =
        Stream.of(1, 2, 3)
            .<Actor<?>>map(element -> Actor.run("producer", () -> queue.put(element)).awaitParked())
            .toList();
    queue.clear();
    assertEquals(List.of(1, 2, 3), List.copyOf(queue));
    producers.forEach(Actor::join);
  }

  @Test
  void everyKindOfRemovalWakesAProducer() {
    CrBlockingQueue<String> queue = new CrBlockingQueue<>(1);
    List<Runnable> removals =
        List.of(
            queue::poll,
            queue::clear,
            () -> queue.remove("a"),
            () -> queue.drainTo(new ArrayList<>()));
    queue.add("a");
    for (Runnable removal : removals) {
      Actor<Void> producer = Actor.run("producer", () -> queue.put("a")).awaitParked();
      removal.run();
      producer.join();
      assertEquals(1, queue.size());
    }
  }

  @Test
  void anElementThatWasTakenMeanwhileDoesNotCountAsRemoved() {
    CrBlockingQueue<String> queue = new CrBlockingQueue<>();
    queue.add("a");
    assertFalse(queue.removeIf(element -> element.equals(queue.poll())));
    assertEquals(0, queue.size());
  }

  @Test
  void aFilterThatBlocksHoldsUpNoOtherThread() {
    CrBlockingQueue<String> queue = new CrBlockingQueue<>(1);
    queue.add("a");
    Action replace =
        () -> {
          queue.take();
          queue.put("b");
        };
    Predicate<String> slowFilter =
        element -> {
          if (element.equals("a")) {
            Actor.run("other", replace).join();
          }
          return element.equals("a");
        };
    assertFalse(queue.removeIf(slowFilter));
    assertEquals(List.of("b"), List.copyOf(queue));
  }

  @Test
  void anIteratorKeepsItsPlaceWhileThousandsOfElementsComeAndGo() {
    CrBlockingQueue<Integer> queue = new CrBlockingQueue<>();
    IntStream.range(0, 2000).forEach(queue::add);
    Iterator<Integer> cursor = queue.iterator();
    IntStream.range(0, 1000).forEach(expected -> assertEquals(expected, cursor.next()));
    queue.removeIf(element -> element % 10 != 0 && element != 999);
    queue.drainTo(new ArrayList<>(), 50);
    cursor.remove();
    assertFalse(queue.contains(999));
    List<Integer> rest = new ArrayList<>();
    cursor.forEachRemaining(rest::add);
    assertEquals(IntStream.range(100, 200).map(tenth -> 10 * tenth).boxed().toList(), rest);
    assertEquals(150, queue.size());
  }

  @Test
  @SuppressWarnings("ModifySourceCollectionInStream") // A concurrent queue must allow it.
  void streamsMayRunWhileTheQueueChanges() {
    CrBlockingQueue<Integer> queue = new CrBlockingQueue<>();
    queue.addAll(List.of(1, 2, 3, 4));
    assertTrue(queue.spliterator().hasCharacteristics(Spliterator.CONCURRENT));
    assertFalse(queue.spliterator().hasCharacteristics(Spliterator.SIZED));
    assertEquals(List.of(1, 2, 3), queue.stream().peek(element -> queue.remove(4)).toList());
  }
}
