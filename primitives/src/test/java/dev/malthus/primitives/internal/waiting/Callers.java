package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertSame;

import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.util.function.Supplier;

/** Real threads that wait in the engine. */
final class Callers {
  private Callers() {}

  /** Starts a request that must be granted despite an interrupt. Its result is the flag after. */
  static Actor<Boolean> startInterrupted(Supplier<Object> request) {
    return Actor.call(
        "waiter",
        () -> {
          Thread.currentThread().interrupt();
          assertSame(Outcome.GRANTED, request.get());
          return Thread.interrupted();
        });
  }

  /** A sleep outside the line has no blocker, so {@link Actor#awaitParked} does not see it. */
  static <T> Actor<T> awaitTimedSleep(Actor<T> caller) {
    Await.until("it sleeps", () -> caller.thread().getState() == Thread.State.TIMED_WAITING);
    return caller;
  }
}
