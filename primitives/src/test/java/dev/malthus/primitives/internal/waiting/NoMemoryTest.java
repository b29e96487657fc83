package dev.malthus.primitives.internal.waiting;

import static dev.malthus.primitives.internal.waiting.Callers.awaitTimedSleep;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** A thread that has no memory for a place in line waits outside it, with the same outcomes. */
class NoMemoryTest {
  private final SteppedGate gate = new SteppedGate(AdmissionPolicy.lifo());

  @BeforeEach
  void fillTheHeap() {
    gate.heapIsFull = true;
  }

  @Test
  void itIsServedAndKeepsAnInterruptThatItWaitedThrough() {
    Actor<Boolean> waiter = Callers.startInterrupted(() -> gate.acquireUninterruptibly(1, null));
    awaitTimedSleep(waiter);
    gate.release(1);
    assertTrue(waiter.join());
  }

  @Test
  void anInterruptEndsTheWait() {
    awaitTimedSleep(startWaiter()).interrupt().joinFailure(InterruptedException.class);
  }

  @Test
  void closingEndsTheWait() {
    Actor<Object> waiter = awaitTimedSleep(startWaiter());
    gate.close();
    assertSame(Outcome.CLOSED, waiter.join());
  }

  @Test
  void aTimeoutEndsTheWaitAndNotEarly() {
    long timeout = TimeUnit.MILLISECONDS.toNanos(20);
    long start = System.nanoTime();
    assertSame(
        Outcome.TIMED_OUT, Actor.call("waiter", () -> gate.acquire(1, null, timeout)).join());
    assertTrue(System.nanoTime() - start >= timeout);
  }

  @Test
  void itJoinsTheLineOnceThereIsMemoryAgain() {
    Actor<Object> waiter = awaitTimedSleep(startWaiter());
    gate.heapIsFull = false;
    Await.until("it is in line", () -> gate.waiting() == 1);
    gate.release(1);
    assertSame(Outcome.GRANTED, waiter.join());
  }

  private Actor<Object> startWaiter() {
    return Actor.call("waiter", () -> gate.acquire(1, null));
  }
}
