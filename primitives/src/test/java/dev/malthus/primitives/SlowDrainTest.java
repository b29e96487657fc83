package dev.malthus.primitives;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What other threads can do while the target of a {@code drainTo} takes its time. */
class SlowDrainTest {
  private final Semaphore proceed = new Semaphore(0);
  private final List<Integer> drained = new ArrayList<>();

  private CrBlockingQueue<Integer> queue;
  private Actor<Integer> drainer;

  private void fill(AdmissionPolicy policy, int size) {
    queue = new CrBlockingQueue<>(10, policy);
    IntStream.range(0, size).forEach(queue::add);
  }

  /** Starts to drain one element, into a target that stops and then does something more. */
  private void startDrain(Runnable afterTheStop) {
    List<Integer> target =
        new ArrayList<>() {
          @Override
          public boolean add(Integer element) {
            proceed.acquireUninterruptibly();
            afterTheStop.run();
            return drained.add(element);
          }
        };
    drainer = Actor.call("drainer", () -> queue.drainTo(target, 1)).awaitParked();
  }

  private void finishDrain() {
    proceed.release();
    assertEquals(1, drainer.join());
    assertEquals(List.of(0), drained);
  }

  private Actor<Integer> taker(boolean timed) {
    return Actor.call("taker", () -> timed ? queue.poll(1, DAYS) : queue.take()).awaitParked();
  }

  @Test
  void fifoTakersAreServedInArrivalOrder() {
    fill(AdmissionPolicy.fifo(), 5);
    startDrain(() -> {});
    List<Actor<Integer>> takers = List.of(taker(false), taker(true), taker(false), taker(true));
    finishDrain();
    assertEquals(List.of(1, 2, 3, 4), takers.stream().map(Actor::join).toList());
  }

  @ParameterizedTest
  @EnumSource
  void takersCanBeInterruptedAndStrandNoOther(PolicyUnderTest under) {
    fill(under.policy, 2);
    startDrain(() -> {});
    Actor<Integer> interrupted = taker(false);
    Actor<Integer> staying = taker(false);
    interrupted.interrupt().joinFailure(InterruptedException.class);
    finishDrain();
    assertEquals(1, staying.join());
    assertTrue(queue.isEmpty());
  }

  /** As in the JDK, a poll never returns null from a queue that has not been empty. */
  @ParameterizedTest
  @EnumSource
  void aPollWhoseTimeRunsOutWaitsForTheDrainAndGetsWhatIsLeft(PolicyUnderTest under) {
    fill(under.policy, 2);
    startDrain(() -> {});
    List<Actor<Integer>> polls =
        Stream.of(0, 1, 1)
            .map(millis -> Actor.call("poll", () -> queue.poll(millis, MILLISECONDS)).awaitParked())
            .toList();
    for (Actor<Integer> poll : polls) {
      Await.until("its time is up", () -> poll.thread().getState() == Thread.State.WAITING);
    }
    polls.get(2).interrupt().joinFailure(InterruptedException.class);
    finishDrain();
    assertEquals(
        List.of(1), polls.stream().limit(2).map(Actor::join).filter(Objects::nonNull).toList());
  }

  @ParameterizedTest
  @EnumSource
  void countingAndInsertingDoNotWait(PolicyUnderTest under) {
    fill(under.policy, 1);
    startDrain(() -> {});
    Actor<Integer> taker = taker(false);
    Actor.run(
            "producer",
            () -> {
              for (int size = 1; size < 10; size++) {
                assertEquals(size, queue.size());
                assertEquals(size, queue.stats().size());
                assertEquals(10 - size, queue.remainingCapacity());
                assertFalse(queue.isEmpty());
                assertTrue(queue.offer(size));
              }
              assertFalse(queue.offer(10));
            })
        .join();
    finishDrain();
    assertEquals(1, taker.join());
  }

  @Test
  void looksAtTheElementsWaitForTheDrain() {
    fill(AdmissionPolicy.mostlyLifo(), 3);
    startDrain(() -> {});
    Actor<Integer> peek = Actor.call("peek", queue::peek).awaitParked();
    Actor<Object[]> copy = Actor.<Object[]>call("copy", queue::toArray).awaitParked();
    finishDrain();
    assertEquals(1, peek.join());
    assertEquals(List.of(1, 2), List.of(copy.join()));
  }

  @Test
  void clearWaitsForTheDrain() {
    fill(AdmissionPolicy.mostlyLifo(), 3);
    startDrain(() -> {});
    Actor<Void> clear = Actor.run("clear", queue::clear).awaitParked();
    finishDrain();
    clear.join();
    assertEquals(0, queue.size());
  }

  /** A count that is read in two steps must not fall back on the drain's lock when they differ. */
  @Test
  void sizeNeverSleepsHoweverOftenItMeetsAMovingDrain() {
    CrBlockingQueue<Integer> endless = new CrBlockingQueue<>();
    IntStream.range(0, 100_000).forEach(endless::add);
    AtomicBoolean over = new AtomicBoolean();
    AtomicBoolean counting = new AtomicBoolean();
    Actor<?> counter =
        Actor.run(
            "counter",
            () -> {
              while (!over.get()) {
                assertTrue(endless.size() > 0);
                counting.set(true);
              }
            });
    Await.until("the counter runs", counting::get);
    List<Integer> target =
        new ArrayList<>() {
          @Override
          public boolean add(Integer element) {
            if (element == 99_998) {
              over.set(true);
              counter.join();
            }
            return true;
          }
        };
    assertEquals(100_000, endless.drainTo(target));
  }

  @ParameterizedTest
  @EnumSource
  void whatTheTargetAddsReachesTakersThatSleep(PolicyUnderTest under) {
    fill(under.policy, 1);
    startDrain(() -> queue.addAll(List.of(1, 2)));
    List<Actor<Integer>> takers = List.of(taker(false), taker(true));
    finishDrain();
    assertEquals(List.of(1, 2), takers.stream().map(Actor::join).sorted().toList());
  }

  /**
   * The target's own insertion must leave the wake-up to the end of the drain. Here nothing else
   * can stand in for that: the taker has joined the line, and no other thread touches the queue.
   */
  @ParameterizedTest
  @EnumSource
  void whatTheTargetAddsReachesATakerThatSleptBeforeTheDrain(PolicyUnderTest under) {
    for (int round = 0; round < 20; round++) {
      fill(under.policy, 0);
      List<Actor<Integer>> takers = List.of(taker(false), taker(false), taker(false));
      List<Integer> target =
          new ArrayList<>() {
            @Override
            public boolean add(Integer element) {
              takers.forEach(Actor::awaitParked);
              return queue.addAll(List.of(1, 2, 3));
            }
          };
      queue.add(0);
      if (queue.drainTo(target, 1) == 0) {
        queue.addAll(List.of(1, 2)); // A taker was quicker than the drain.
      }
      takers.forEach(Actor::join);
    }
  }
}
