package dev.malthus.pools;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Creation off the borrowers' threads, with each creation run when the test says so. */
class BackgroundCreationTest {
  @RegisterExtension final Warnings warnings = new Warnings();

  private final Workshop workshop = new Workshop();
  private final ManualBackground background = new ManualBackground();
  private final CrResourcePool<Integer> pool =
      workshop.builder(32).createInBackground(2).build(background);
  private final IOException refused = new IOException("refused");
  private final AtomicInteger attempts = new AtomicInteger();

  private Actor<Lease<Integer>> borrower() {
    return Actor.call("borrower", () -> pool.acquire()).awaitParked();
  }

  private void refuse() throws IOException {
    attempts.incrementAndGet();
    throw refused;
  }

  @Test
  void aColdBurstIsServedByTheFirstResourceThatArrives() {
    List<Actor<?>> burst = new ArrayList<>();
    while (burst.size() < 32) {
      burst.add(Actor.run("borrower", () -> pool.acquire().close()).awaitParked());
    }
    background.runRounds();
    assertEquals(2, pool.creatingCount());
    background.chores.remove().run();
    burst.forEach(Actor::join);
    background.settle();
    assertEquals(new PoolStats(32, 0, 2, 2, 0, 0, pool.stats().borrowers()), pool.stats());
    assertEquals(0, pool.creatingCount());
  }

  @Test
  void aBorrowerTakesAReturnedResourceIfThatComesFirst() {
    Actor<Lease<Integer>> first = borrower();
    background.settle();
    Lease<Integer> lease = first.join();
    background.settle();
    assertEquals(1, workshop.made.get(), "one borrower needs one resource");
    Actor<Lease<Integer>> second = borrower();
    background.runRounds();
    lease.close();
    assertEquals(1, second.join().get());
    background.settle();
    assertEquals(1, pool.stats().idle(), "the late resource is kept");
  }

  @Test
  void aCallThatCannotWaitHasAResourceMadeForTheNext() {
    assertEquals(Optional.empty(), pool.tryAcquire());
    background.settle();
    assertEquals(1, pool.tryAcquire().orElseThrow().get());
    assertThrows(TimeoutException.class, () -> pool.acquire(Duration.ZERO));
    background.settle();
    assertEquals(2, pool.tryAcquire().orElseThrow().get());
    background.settle();
    assertEquals(2, workshop.made.get());
  }

  @Test
  void aResourceMadeWhileItsBorrowerWaitedIsNotValidated() {
    workshop.broken.add(1);
    Actor<Lease<Integer>> borrower = borrower();
    background.advance(ofMillis(1));
    assertEquals(1, borrower.join().get());
  }

  @Test
  void eachFailureReachesOneWaiterAndTheOtherIsServedByARetry() {
    workshop.beforeMaking = this::refuse;
    List<Actor<Lease<Integer>>> borrowers = List.of(borrower(), borrower());
    background.runRounds();
    background.chores.remove().run();
    Await.until("one is told", () -> borrowers.stream().anyMatch(Actor::isDone));
    int told = borrowers.get(0).isDone() ? 0 : 1;
    assertSame(
        refused, borrowers.get(told).joinFailure(ResourceCreationException.class).getCause());
    workshop.beforeMaking = () -> {};
    background.settle();
    assertEquals(1, borrowers.get(1 - told).join().get());
  }

  private Actor<Lease<Integer>> timedBorrower(Duration timeout) {
    return Actor.call("timed", () -> pool.acquire(timeout)).awaitParked();
  }

  private void borrowOneAndBreakTheFactory() {
    Actor<Lease<Integer>> first = borrower();
    background.settle();
    assertEquals(1, first.join().get());
    workshop.beforeMaking = this::refuse;
  }

  @Test
  void aFactoryThatHasNeverWorkedFailsEvenATimedBorrowerAtOnce() {
    workshop.beforeMaking = this::refuse;
    Actor<?> borrower = timedBorrower(Duration.ofDays(1));
    background.settle();
    assertSame(refused, borrower.joinFailure(ResourceCreationException.class).getCause());
  }

  @Test
  void aTimedBorrowerWaitsThroughAnOutageButAnUntimedOneIsTold() {
    borrowOneAndBreakTheFactory();
    Actor<?> untimed = borrower();
    background.settle();
    assertSame(refused, untimed.joinFailure(ResourceCreationException.class).getCause());
    Actor<Lease<Integer>> timed = timedBorrower(Duration.ofDays(1));
    for (int retry = 0; retry < 5; retry++) {
      background.advance(ofMillis(100));
    }
    assertEquals(6, attempts.get());
    workshop.beforeMaking = () -> {};
    background.advance(ofMillis(100));
    assertEquals(2, timed.join().get());
  }

  @Test
  void aBorrowerWhoseTimeRunsOutDuringAnOutageGetsTheCause() {
    borrowOneAndBreakTheFactory();
    // The creation fails on the borrower's own thread, just as it begins to wait.
    background.onNextWake = () -> background.advance(ofMillis(1));
    assertSame(
        refused,
        assertThrows(ResourceCreationException.class, () -> pool.acquire(ofMillis(2))).getCause());
  }

  /** Takes the next creation out of the queue, so that it never ends. */
  private void hangNextCreation() {
    background.runRounds();
    assertEquals(1, background.chores.size());
    background.chores.clear();
  }

  @Test
  void aCreationThatHasOutlastedOneBorrowerDoesNotHoldUpTheNext() {
    assertEquals(Optional.empty(), pool.tryAcquire());
    hangNextCreation();
    assertEquals(Optional.empty(), pool.tryAcquire());
    assertThrows(TimeoutException.class, () -> pool.acquire(ofMillis(1)));
    background.settle();
    assertEquals(0, workshop.made.get());
    Actor<Lease<Integer>> next = borrower();
    background.settle();
    assertEquals(1, next.join().get());
  }

  @Test
  void aCreationThatHangsDoesNotHoldUpAnUntimedBorrowerForLong() {
    Actor<Lease<Integer>> borrower = borrower();
    hangNextCreation();
    background.advance(ofMillis(999));
    assertEquals(0, workshop.made.get());
    background.advance(ofMillis(1));
    assertEquals(1, borrower.join().get());
    assertFalse(background.isAlarmSet());
  }

  @Test
  void whatIsMadeDuringASlowCheckIsMadePromptlyAndCheckedInItsTurn() throws Exception {
    CrResourcePool<Integer> ready = workshop.builder(3).minIdle(1).build(background);
    background.settle();
    workshop.broken.addAll(List.of(1, 2));
    workshop.whileValidating =
        () -> {
          workshop.whileValidating = () -> {};
          background.advance(ofSeconds(1));
          assertEquals(2, workshop.made.get());
          background.pass(ofSeconds(4));
        };
    assertEquals(3, ready.acquire().get());
  }

  @Test
  void anErrorOfTheFactoryReachesTheWaiterAsItIs() {
    Error error = new NoClassDefFoundError("planned");
    workshop.beforeMaking =
        () -> {
          throw error;
        };
    Actor<?> borrower = borrower();
    background.settle();
    assertSame(error, borrower.joinFailure(Error.class));
  }

  @Test
  void aFailureThatNobodyWaitedForIsOnlyTheCauseOfLaterTimeouts() {
    workshop.beforeMaking = this::refuse;
    assertEquals(Optional.empty(), pool.tryAcquire());
    background.settle();
    assertEquals(List.of(refused), warnings.logged);
    assertSame(
        refused, assertThrows(TimeoutException.class, () -> pool.acquire(ofMillis(1))).getCause());
    workshop.beforeMaking = () -> {};
    Actor<Lease<Integer>> borrower = borrower();
    background.advance(ofSeconds(1));
    assertEquals(1, borrower.join().get());
    assertNull(assertThrows(TimeoutException.class, () -> pool.acquire(Duration.ZERO)).getCause());
  }

  @Test
  void retriesBackOffButLessSoForABorrower() throws Exception {
    ManualBackground clock = new ManualBackground();
    workshop.beforeMaking = this::refuse;
    CrResourcePool<Integer> ready =
        workshop.builder(4).minIdle(4).createInBackground(1).build(clock);
    List<Long> millis = new ArrayList<>();
    for (long now = 0; now <= 6_550; now += 10) {
      clock.settle();
      if (attempts.getAndSet(0) > 0) {
        millis.add(now);
      }
      clock.pass(ofMillis(10));
    }
    assertEquals(List.of(0L, 10L, 30L, 70L, 150L, 310L, 630L, 1270L, 2550L, 4550L, 6550L), millis);
    assertEquals(List.of(refused), warnings.logged, "an outage is logged once");

    workshop.beforeMaking = () -> {};
    Actor<?> borrower = Actor.run("borrower", () -> ready.acquire().close()).awaitParked();
    clock.advance(ofMillis(90));
    borrower.join();
    clock.settle();
    assertEquals(4, ready.stats().idle());
  }

  @Test
  void aResourceThatArrivesAfterAShrinkIsSurplus() {
    List<Actor<Lease<Integer>>> borrowers = List.of(borrower(), borrower());
    background.runRounds();
    pool.setMaxSize(1);
    background.settle();
    assertEquals(1, workshop.alive.get());
    Await.until("one is served", () -> borrowers.stream().anyMatch(Actor::isDone));
    int first = borrowers.get(0).isDone() ? 0 : 1;
    borrowers.get(first).join().close();
    assertEquals(2, borrowers.get(1 - first).join().get());
  }
}
