package dev.malthus.primitives;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Action;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(Turnstile.Kind.class)
class WaitStatsTest {
  @Parameter Turnstile.Kind kind;

  private Turnstile shut() {
    return Turnstile.shut(kind, AdmissionPolicy.mostlyLifo());
  }

  @Test
  void aPrimitiveThatNobodyWaitedForCountsNothing() {
    Turnstile turnstile = shut();
    turnstile.leave();
    assertEquals(new WaitStats(0, 0, 0, 0, Duration.ZERO), turnstile.stats());
  }

  @Test
  void aWaiterSleepsUntimedWithThePrimitiveAsItsBlockerAndIsCounted() {
    Turnstile turnstile = shut();
    long beforeArrival = System.nanoTime();
    Actor<?> waiter = turnstile.lineUp(() -> {});
    long asleep = System.nanoTime();
    assertSame(turnstile.primitive(), LockSupport.getBlocker(waiter.thread()));
    assertEquals(Thread.State.WAITING, waiter.thread().getState());
    assertEquals(new WaitStats(1, 1, 0, 0, Duration.ZERO), turnstile.stats());

    long shortest = System.nanoTime() - asleep;
    turnstile.leave();
    waiter.join();
    WaitStats after = turnstile.stats();
    assertEquals(0, after.waiting());
    assertTrue(after.longestWait().toNanos() >= shortest, after::toString);
    assertTrue(after.longestWait().toNanos() <= System.nanoTime() - beforeArrival, after::toString);
  }

  @Test
  void aTimeoutIsCountedAndAnInterruptIsNot() {
    Turnstile turnstile = shut();
    Duration timeout = Duration.ofMillis(2);
    assertFalse(Actor.call("timed", () -> turnstile.tryEnter(timeout.toNanos())).join());
    assertTrue(turnstile.stats().longestWait().compareTo(timeout) >= 0);

    Actor<?> waiter = Actor.call("endless", () -> turnstile.tryEnter(Long.MAX_VALUE)).awaitParked();
    assertSame(turnstile.primitive(), LockSupport.getBlocker(waiter.thread()));
    waiter.interrupt().joinFailure(InterruptedException.class);
    assertEquals(1, turnstile.stats().timeouts());
    assertEquals(0, turnstile.stats().waiting());
  }

  @Test
  void aReleaseWakesOneWaiterAndNoMore() {
    Turnstile turnstile = shut();
    CountDownLatch inside = new CountDownLatch(1);
    CountDownLatch checked = new CountDownLatch(1);
    Action stay =
        () -> {
          inside.countDown();
          checked.await();
        };
    List<Actor<?>> waiters =
        Stream.<Actor<?>>generate(() -> turnstile.lineUp(stay)).limit(5).toList();
    turnstile.leave();
    Await.until("one waiter is in", () -> inside.getCount() == 0);
    waiters.forEach(Actor::awaitParked);
    assertEquals(4, turnstile.stats().waiting());
    assertEquals(5, turnstile.stats().parks(), "a waiter was woken for nothing");
    checked.countDown();
    waiters.forEach(Actor::join);
  }
}
