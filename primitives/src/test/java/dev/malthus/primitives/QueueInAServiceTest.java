package dev.malthus.primitives;

import static java.util.concurrent.TimeUnit.DAYS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import dev.malthus.testkit.Race;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Completion, batches and resizing. */
@ParameterizedClass
@MethodSource("policies")
class QueueInAServiceTest {
  private static final Duration FOR_EVER = Duration.ofSeconds(Long.MAX_VALUE);

  private final AdmissionPolicy policy;
  private final CrBlockingQueue<Integer> queue;
  private final List<Integer> batch = new ArrayList<>();

  QueueInAServiceTest(AdmissionPolicy policy) {
    this.policy = policy;
    this.queue = new CrBlockingQueue<>(2, policy);
  }

  static Stream<AdmissionPolicy> policies() {
    return Stream.of(
        AdmissionPolicy.mostlyLifo(),
        AdmissionPolicy.fifo(),
        AdmissionPolicy.lifo(),
        AdmissionPolicy.adaptiveLifo(Duration.ofMillis(1)),
        AdmissionPolicy.mostlyLifo().withPatience(Duration.ZERO, 0));
  }

  private Actor<Integer> startBatch(int max) {
    return Actor.call("batch", () -> queue.takeBatch(batch, max, FOR_EVER)).awaitParked();
  }

  private void awaitLingering(Actor<?> batcher) {
    Await.until(
        "it has drained and sleeps",
        () -> queue.isEmpty() && queue.stats().consumers().waiting() == 1);
    batcher.awaitParked();
  }

  @Test
  void completingRefusesWaitingProducersAndKeepsWhatWasAccepted() throws Exception {
    queue.addAll(List.of(1, 2));
    Actor<?> putter = Actor.run("put", () -> queue.put(3)).awaitParked();
    Actor<Boolean> offerer = Actor.call("offer", () -> queue.offer(4, 1, DAYS)).awaitParked();
    queue.completeAdding();
    assertEquals(
        "adding to the queue has been completed",
        putter.joinFailure(IllegalStateException.class).getMessage());
    assertFalse(offerer.join());
    assertEquals(1, queue.take());
    assertThrows(IllegalStateException.class, () -> queue.put(5));
    assertEquals(2, queue.take());
    assertTrue(queue.isCompleted());
    assertNull(queue.poll(1, DAYS));
  }

  @Test
  void completingWakesEveryKindOfConsumer() {
    Actor<?> taker = Actor.call("take", queue::take).awaitParked();
    Actor<Integer> poller = Actor.call("poll", () -> queue.poll(1, DAYS)).awaitParked();
    Actor<Integer> batcher = startBatch(5);
    queue.completeAdding();
    taker.joinFailure(NoSuchElementException.class);
    assertNull(poller.join());
    assertEquals(0, batcher.join());
  }

  @Test
  void anElementThatADrainIsHoldingDoesNotEndTheQueue() {
    queue.addAll(List.of(1, 2));
    Semaphore release = new Semaphore(0);
    @SuppressWarnings("serial")
    List<Integer> slow =
        new ArrayList<>() {
          @Override
          public boolean add(Integer element) {
            release.acquireUninterruptibly();
            return super.add(element);
          }
        };
    Actor<Integer> drain = Actor.call("drain", () -> queue.drainTo(slow, 1)).awaitParked();
    Actor<Integer> first = Actor.call("first", () -> queue.poll(1, DAYS)).awaitParked();
    Actor<Integer> second = Actor.call("second", () -> queue.poll(1, DAYS)).awaitParked();
    queue.completeAdding();
    assertFalse(queue.isCompleted());
    release.release();
    assertEquals(1, drain.join());
    assertEquals(
        List.of(2), Stream.of(first.join(), second.join()).filter(it -> it != null).toList());
  }

  @Test
  void aBatchLargerThanTheCapacityDoesNotStallTheProducer() throws Exception {
    Actor<Integer> batcher = startBatch(9);
    for (int element = 0; element < 9; element++) {
      queue.put(element);
    }
    assertEquals(9, batcher.join());
    assertEquals(IntStream.range(0, 9).boxed().toList(), batch);
  }

  @Test
  void aLingeringBatchSleepsUntilItIsWhole() {
    queue.setCapacity(100);
    queue.add(0);
    Actor<Integer> batcher = startBatch(50);
    IntStream.range(1, 49).forEach(queue::add);
    assertEquals(48, queue.size());
    queue.add(49);
    assertEquals(50, batcher.join());
    assertEquals(1, queue.stats().consumers().parks());
  }

  @Test
  void aBatchEndsWithItsLingerOrWithAdding() throws Exception {
    queue.add(1);
    assertEquals(1, queue.takeBatch(batch, 5, Duration.ofMillis(1)));
    queue.add(2);
    Actor<Integer> batcher = startBatch(5);
    queue.add(3);
    queue.completeAdding();
    assertEquals(2, batcher.join());
  }

  @Test
  void anInterruptLosesNoElement() {
    startBatch(5).interrupt().joinFailure(InterruptedException.class);
    queue.add(1);
    Actor<List<Object>> batcher =
        Actor.call(
            "batch", () -> List.of(queue.takeBatch(batch, 5, FOR_EVER), Thread.interrupted()));
    awaitLingering(batcher);
    assertEquals(List.of(1, true), batcher.interrupt().join());
    assertEquals(List.of(1), batch);
  }

  @Test
  void aTargetThatThrowsLosesNoElement() {
    Actor<?> batcher =
        Actor.call("batch", () -> queue.takeBatch(List.of(), 5, FOR_EVER)).awaitParked();
    queue.add(1);
    batcher.joinFailure(UnsupportedOperationException.class);
    assertEquals(1, queue.poll());
  }

  @Test
  void resizingDropsNothingAndLetsProducersIn() {
    queue.addAll(List.of(1, 2));
    queue.setCapacity(1);
    Actor<?> putter = Actor.run("put", () -> queue.put(3)).awaitParked();
    assertEquals(1, queue.poll());
    assertEquals(List.of(2), List.copyOf(queue));
    queue.setCapacity(2);
    putter.join();
    assertEquals(List.of(2, 3), List.copyOf(queue));
  }

  @Test
  void badArgumentsAreNamed() {
    assertEquals(
        "capacity must be positive: 0",
        assertThrows(IllegalArgumentException.class, () -> queue.setCapacity(0)).getMessage());
    assertEquals(
        "max must be positive: 0",
        assertThrows(IllegalArgumentException.class, () -> queue.takeBatch(batch, 0, FOR_EVER))
            .getMessage());
    assertThrows(IllegalArgumentException.class, () -> queue.takeBatch(queue, 1, FOR_EVER));
  }

  @Test
  void whateverRacesWithCompletionIsRefusedOrTakenOnce() {
    for (int round = 0; round < 70; round++) {
      CrBlockingQueue<Integer> raced = new CrBlockingQueue<>(3, policy);
      AtomicInteger balance = new AtomicInteger();
      AtomicInteger untilEnd = new AtomicInteger(2 * round);
      Race.run(
          () -> produce(raced, balance, untilEnd),
          () -> produce(raced, balance, untilEnd),
          () -> {
            for (List<Integer> some = new ArrayList<>();
                raced.takeBatch(some, 4, FOR_EVER) > 0;
                some.clear()) {
              balance.addAndGet(-some.size());
            }
          },
          () -> {
            while (raced.poll(1, DAYS) != null) {
              balance.decrementAndGet();
            }
          });
      assertEquals(0, balance.get());
    }
  }

  private static void produce(
      CrBlockingQueue<Integer> raced, AtomicInteger balance, AtomicInteger untilEnd)
      throws InterruptedException {
    while (raced.offer(1, 1, DAYS)) {
      balance.incrementAndGet();
      if (untilEnd.getAndDecrement() == 0) {
        raced.completeAdding();
      }
    }
  }
}
