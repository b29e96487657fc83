package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Serving a waiter must cost the thread that does it nothing but time. */
class HandOverTest {
  private static final int PLENTY = 1_000_000;

  @Test
  void aWaiterThatFallsDueDuringATryDoesNotHidePlentifulSupply() {
    AdmissionPolicy policy = AdmissionPolicy.mostlyLifo().withPatience(Duration.ofNanos(2_000), 0);
    for (int round = 0; round < 20; round++) {
      CrSemaphore semaphore = new CrSemaphore(0, policy);
      List<Actor<Void>> waiters =
          Stream.generate(() -> Actor.run("waiter", semaphore::acquire)).limit(20).toList();
      Await.until("all wait", () -> semaphore.getQueueLength() == waiters.size());
      semaphore.release(PLENTY);
      while (semaphore.hasQueuedThreads()) {
        assertTrue(semaphore.availablePermits() >= PLENTY - waiters.size());
        assertTrue(semaphore.tryAcquire());
        semaphore.release();
      }
      waiters.forEach(Actor::join);
    }
  }

  @Test
  void aReleaserWithNoStackLeftHasAWaiterDispatchForIt() {
    AtomicBoolean overflowing = new AtomicBoolean();
    Thread releaser = Thread.currentThread();
    Runnable overflowInSignal =
        () -> {
          if (releaser.equals(Thread.currentThread())) {
            overflowing.set(true);
            throw new StackOverflowError();
          }
        };
    SteppedGate gate = new SteppedGate(AdmissionPolicy.lifo(), overflowInSignal);
    Actor<Object> eldest = Actor.call("eldest", () -> gate.acquire(1, null)).awaitParked();
    Actor<Object> newest = Actor.call("newest", () -> gate.acquire(1, null)).awaitParked();
    for (Actor<Object> next : List.of(newest, eldest)) {
      gate.add(1);
      gate.signal();
      assertSame(Outcome.GRANTED, next.join());
      assertTrue(overflowing.getAndSet(false));
    }
  }

  @Test
  void runningOutOfMemoryForAWaiterFailsThatWaiterAndServesTheNext() {
    OutOfMemoryError failure = new OutOfMemoryError("for the first waiter");
    SteppedGate gate = new SteppedGate(AdmissionPolicy.fifo());
    Actor<Object> first = Actor.call("first", () -> gate.acquire(1, null)).awaitParked();
    Actor<Object> second = Actor.call("second", () -> gate.acquire(1, null)).awaitParked();
    gate.nextFailure.set(failure);
    gate.release(1);
    assertSame(failure, first.joinFailure(OutOfMemoryError.class));
    assertSame(Outcome.GRANTED, second.join());
    assertEquals(0, gate.units());
  }

  @Test
  void aWaiterWhoseThreadUnwindsLeavesTheLineAndPassesItsWakeUpOn() {
    LinkageError failure = new LinkageError("for the woken waiter");
    SteppedGate gate = new SteppedGate(AdmissionPolicy.lifo());
    Actor<Object> older = Actor.call("older", () -> gate.acquire(1, null)).awaitParked();
    Actor<Object> newer = Actor.call("newer", () -> gate.acquire(1, null)).awaitParked();
    gate.nextFailure.set(failure);
    gate.release(1);
    assertSame(failure, newer.joinFailure(LinkageError.class));
    assertSame(Outcome.GRANTED, older.join());
    assertEquals(0, gate.waiting());
  }

  @Test
  void anErrorThatComesAfterTheGrantDoesNotCostTheWaiterItsGrant() {
    AtomicReference<Runnable> onLook = new AtomicReference<>(() -> {});
    SteppedGate gate = new SteppedGate(AdmissionPolicy.lifo(), () -> onLook.get().run());
    Waiter behind = Puppets.join(gate, 1);
    Actor<Object> waiter = Actor.call("waiter", () -> gate.acquire(1, null)).awaitParked();
    onLook.set(
        () -> {
          if (gate.waiting() == 1) {
            onLook.set(() -> {});
            throw new LinkageError("while it passes on what is left");
          }
        });
    gate.release(2);
    assertSame(Outcome.GRANTED, waiter.join());
    assertEquals(Waiter.State.WOKEN, behind.state);
  }
}
