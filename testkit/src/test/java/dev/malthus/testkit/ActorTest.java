package dev.malthus.testkit;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class ActorTest {
  private final IOException failure = new IOException("planned");
  private final Action failing =
      () -> {
        throw failure;
      };

  @Test
  void joinGivesTheResultAndKeepsTheCallersInterrupt() {
    Thread.currentThread().interrupt();
    assertEquals(7, Actor.call("seven", () -> 7).join());
    assertTrue(Thread.interrupted());
  }

  @Test
  void aFailureIsNeverSwallowed() {
    Actor<?> actor = Actor.run("failing", failing);
    assertSame(failure, actor.joinFailure(IOException.class));
    assertSame(failure, assertThrows(AssertionError.class, actor::join).getCause());
    assertSame(failure, assertThrows(AssertionError.class, actor::awaitParked).getCause());
    assertThrows(AssertionError.class, () -> actor.joinFailure(InterruptedException.class));
    assertThrows(AssertionError.class, () -> Await.parked(actor.thread()));
  }

  @Test
  void aParkedActorShowsWhereItWaits() {
    Actor<?> actor = Actor.run("waiter", new CountDownLatch(1)::await).awaitParked();
    assertTrue(actor.toString().contains("CountDownLatch.await"), actor::toString);
    actor.interrupt().joinFailure(InterruptedException.class);
  }

  @Test
  void awaitOutlastsAnInterruptAndKeepsIt() {
    AtomicInteger checks = new AtomicInteger();
    Thread.currentThread().interrupt();
    Await.until("the third check", () -> checks.incrementAndGet() == 3);
    assertTrue(Thread.interrupted());
    assertEquals(3, checks.get());
  }

  @Test
  void racersRunTogetherAndTheirFailureIsReported() {
    CountDownLatch together = new CountDownLatch(3);
    Race.run(
        3,
        () -> {
          together.countDown();
          together.await();
        });
    assertSame(
        failure, assertThrows(AssertionError.class, () -> Race.run(() -> {}, failing)).getCause());
  }
}
