package dev.malthus.primitives;

import static dev.malthus.primitives.Misuse.assertRefused;
import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Action;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Race;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Where the semaphore goes beyond the JDK's: gathering for large requests, and closing. */
class CrSemaphoreTest {
  private static final AdmissionPolicy DUE_AFTER_TWO =
      AdmissionPolicy.lifo().withPatience(Duration.ZERO, 2);

  private static Actor<?> request(CrSemaphore semaphore, int permits) {
    return Actor.run("request for " + permits, () -> semaphore.acquire(permits)).awaitParked();
  }

  /** Returns a request for three permits that is due, with one permit gathered for it. */
  private static Actor<?> dueRequest(CrSemaphore semaphore) {
    Actor<?> large = request(semaphore, 3);
    semaphore.release();
    for (int overtakes = 0; overtakes < 2; overtakes++) {
      assertEquals(1, semaphore.availablePermits());
      assertTrue(semaphore.tryAcquire());
      semaphore.release();
    }
    return large;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void smallRequestsPassALargeOneUntilItIsDueAndThenPermitsGather(boolean barging)
      throws Exception {
    CrSemaphore semaphore = new CrSemaphore(0, DUE_AFTER_TWO.withBarging(barging));
    Actor<?> large = dueRequest(semaphore);
    Actor<?> small = request(semaphore, 1);
    semaphore.release();
    assertEquals(0, semaphore.availablePermits());
    assertFalse(semaphore.tryAcquire());
    assertFalse(semaphore.tryAcquire(1, MILLISECONDS));
    assertEquals(0, semaphore.drainPermits());
    assertTrue(semaphore.tryAcquire(0));

    semaphore.release();
    large.join();
    assertEquals(1, semaphore.stats().promotions());
    small.awaitParked();
    semaphore.release();
    small.join();
    assertEquals(0, semaphore.availablePermits());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void permitsGatheredForACancelledRequestGoToThoseBehindIt(boolean barging) {
    CrSemaphore semaphore = new CrSemaphore(0, DUE_AFTER_TWO.withBarging(barging));
    Actor<?> large = dueRequest(semaphore);
    semaphore.release();
    List<Actor<?>> small = List.of(request(semaphore, 1), request(semaphore, 1));
    large.interrupt().joinFailure(InterruptedException.class);
    small.forEach(Actor::join);
    assertEquals(0, semaphore.availablePermits());
  }

  @Test
  void permitsGatheredForARequestThatTimesOutAreFreeAgain() throws Exception {
    CrSemaphore semaphore =
        new CrSemaphore(2, AdmissionPolicy.lifo().withPatience(Duration.ZERO, 0));
    assertFalse(semaphore.tryAcquire(3, 2, MILLISECONDS));
    assertEquals(2, semaphore.availablePermits());
    assertTrue(semaphore.tryAcquire(2));
  }

  @Test
  void reducingPermitsTakesFromThoseGathered() {
    CrSemaphore semaphore = new CrSemaphore(0, DUE_AFTER_TWO);
    Actor<?> large = dueRequest(semaphore);
    semaphore.reducePermits(2);
    assertEquals(-1, semaphore.availablePermits());
    semaphore.release(3);
    assertEquals(1, semaphore.getQueueLength());
    semaphore.release(2);
    large.join();
    assertEquals(1, semaphore.availablePermits());
  }

  @Test
  void underFifoNothingPassesALargeRequestAtTheHead() {
    CrSemaphore semaphore = new CrSemaphore(1, AdmissionPolicy.fifo());
    Actor<?> large = request(semaphore, 2);
    assertFalse(semaphore.tryAcquire());
    assertEquals(0, semaphore.availablePermits());
    Actor<?> small = request(semaphore, 1);
    semaphore.release();
    large.join();
    semaphore.release();
    small.join();
  }

  @ParameterizedTest
  @EnumSource(names = {"LIFO", "PAPER"})
  void withoutPatienceARequestThatCannotBeMetBlocksNobody(PolicyUnderTest under) {
    CrSemaphore semaphore = new CrSemaphore(0, under.policy);
    Actor<?> small = request(semaphore, 1);
    Actor<?> hopeless = request(semaphore, Integer.MAX_VALUE);
    semaphore.release(2);
    small.join();
    assertTrue(semaphore.tryAcquire());
    hopeless.interrupt().joinFailure(InterruptedException.class);
  }

  @ParameterizedTest
  @EnumSource(PolicyUnderTest.class)
  void drainingANegativeCountServesRequestsForNoPermits(PolicyUnderTest under) {
    CrSemaphore semaphore = new CrSemaphore(-2, under.policy);
    Actor<?> none = request(semaphore, 0);
    assertEquals(-2, semaphore.drainPermits());
    none.join();
  }

  private static List<Action> waits(CrSemaphore semaphore) {
    return List.of(
        semaphore::acquire,
        semaphore::acquireUninterruptibly,
        () -> semaphore.acquire(2),
        () -> semaphore.acquireUninterruptibly(2),
        () -> semaphore.tryAcquire(1, DAYS),
        () -> semaphore.tryAcquire(2, 1, DAYS));
  }

  @ParameterizedTest
  @EnumSource(PolicyUnderTest.class)
  void closeDismissesEveryKindOfWaiter(PolicyUnderTest under) {
    CrSemaphore semaphore = new CrSemaphore(0, under.policy);
    List<Actor<?>> waiters =
        waits(semaphore).stream()
            .<Actor<?>>map(wait -> Actor.run("waiter", wait).awaitParked())
            .toList();
    assertFalse(semaphore.isClosed());
    semaphore.close();
    waiters.forEach(waiter -> waiter.joinFailure(IllegalStateException.class));
    assertEquals(0, semaphore.getQueueLength());
    assertEquals(0, semaphore.stats().timeouts());
  }

  @Test
  void aClosedSemaphoreGrantsNothingAndStillTakesPermitsBack() {
    CrSemaphore semaphore = new CrSemaphore(5);
    semaphore.close();
    semaphore.close();
    semaphore.release(2);
    List<Action> calls = new ArrayList<>(waits(semaphore));
    calls.addAll(
        List.of(semaphore::tryAcquire, () -> semaphore.tryAcquire(0), semaphore::drainPermits));
    calls.forEach(call -> assertRefused(IllegalStateException.class, call::run, "closed"));
    assertTrue(semaphore.isClosed());
    assertTrue(
        semaphore.toString().endsWith("[Permits = 7, waiting=0, closed]"), semaphore::toString);
  }

  @ParameterizedTest
  @EnumSource(PolicyUnderTest.class)
  void aCloseThatRacesArrivalsAndAReleaseStrandsNobodyAndLosesNoPermit(PolicyUnderTest under) {
    for (int round = 0; round < 30; round++) {
      CrSemaphore semaphore = new CrSemaphore(0, under.policy);
      AtomicInteger refused = new AtomicInteger();
      Action acquire =
          () -> {
            try {
              semaphore.acquire();
            } catch (IllegalStateException closed) {
              refused.incrementAndGet();
            }
          };
      Race.run(acquire, acquire, semaphore::release, semaphore::close);
      assertEquals(1, 2 - refused.get() + semaphore.availablePermits());
    }
  }

  @Test
  void aNameShowsInTheDescription() {
    CrSemaphore semaphore = new CrSemaphore(2, AdmissionPolicy.mostlyLifo(), "uploads");
    assertTrue(
        semaphore.toString().endsWith(" uploads[Permits = 2, waiting=0]"), semaphore::toString);
    assertRefused(
        NullPointerException.class, () -> new CrSemaphore(1, AdmissionPolicy.lifo(), null), "name");
  }

  @Test
  void badAmountsAreRefusedByNameAndValue() {
    CrSemaphore semaphore = new CrSemaphore(1);
    assertRefused(IllegalArgumentException.class, () -> semaphore.acquire(-7), "permits", "-7");
    assertRefused(IllegalArgumentException.class, () -> semaphore.release(-7), "permits", "-7");
    assertRefused(
        IllegalArgumentException.class, () -> semaphore.reducePermits(-7), "reduction", "-7");
  }
}
