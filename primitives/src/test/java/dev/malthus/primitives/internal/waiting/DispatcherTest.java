package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.internal.waiting.Waiter.State;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadMXBean;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The dispatcher's steps, one at a time. */
class DispatcherTest {
  private final SteppedGate gate = new SteppedGate(AdmissionPolicy.lifo());
  private final Dispatcher dispatcher = gate.dispatcher();

  @Test
  void onlyOneWaiterIsWokenAtATime() {
    Waiter older = Puppets.join(gate, 1);
    Waiter newer = Puppets.join(gate, 1);
    gate.release(1);
    gate.release(1);
    assertEquals(List.of(State.WAITING, State.WOKEN), List.of(older.state, newer.state));
    assertEquals(Supply.NOTHING, gate.wanted);

    Puppets.answer(gate, newer);
    Puppets.assertFinished(Outcome.GRANTED, newer);
    assertEquals(State.WOKEN, older.state);
  }

  @Test
  void aWokenWaiterThatLosesIsWokenByTheNextRelease() {
    Waiter waiter = Puppets.join(gate, 1);
    for (int round = 0; round < 2; round++) {
      gate.release(1);
      assertEquals(State.WOKEN, waiter.state);
      assertSame(Outcome.GRANTED, gate.tryAcquire(1, null));
      Puppets.answer(gate, waiter);
      assertEquals(State.WAITING, waiter.state);
      assertEquals(1, gate.wanted);
    }
  }

  @Test
  void aWokenWaiterThatGivesUpPassesItsWakeUpOn() {
    Waiter older = Puppets.join(gate, 1);
    Waiter newer = Puppets.join(gate, 1);
    gate.release(1);
    dispatcher.giveUp(newer, Outcome.INTERRUPTED);
    Puppets.assertFinished(Outcome.INTERRUPTED, newer);
    assertEquals(State.WOKEN, older.state);
  }

  @Test
  void aTimeoutGetsALastTry() {
    Waiter unlucky = Puppets.join(gate, 2);
    Waiter lucky = Puppets.join(gate, 1);
    gate.release(1);
    dispatcher.giveUp(unlucky, Outcome.TIMED_OUT);
    dispatcher.giveUp(lucky, Outcome.TIMED_OUT);
    Puppets.assertFinished(Outcome.TIMED_OUT, unlucky);
    Puppets.assertFinished(Outcome.GRANTED, lucky);
  }

  @ParameterizedTest
  @EnumSource(names = {"TIMED_OUT", "INTERRUPTED"})
  void aGrantThatCameFirstIsKept(Outcome reason) {
    SteppedGate fifo = new SteppedGate(AdmissionPolicy.fifo());
    Waiter waiter = Puppets.join(fifo, 1);
    fifo.release(2);
    fifo.dispatcher().giveUp(waiter, reason);
    Puppets.assertFinished(Outcome.GRANTED, waiter);
    assertEquals(1, fifo.units());
    assertEquals(0, fifo.site().promotions());
  }

  @Test
  void anInterruptThatCameFirstWinsOverAHandOver() {
    SteppedGate impatient = new SteppedGate(Puppets.IMPATIENT);
    Waiter waiter = Puppets.join(impatient, new Waiter(1, null, true, 1L << 60));
    Thread.currentThread().interrupt();
    impatient.release(1);
    assertTrue(Thread.interrupted());
    Puppets.assertFinished(Outcome.INTERRUPTED, waiter);
    assertEquals(1, impatient.units());
    assertEquals(0, impatient.site().promotions());
  }

  @Test
  void aWaiterThatIsKeptFromTheGuardStillShowsItsInterrupt() {
    Actor<Object> waiter = Actor.call("waiter", () -> gate.acquire(1, null)).awaitParked();
    dispatcher.guard.lock();
    try {
      waiter.interrupt();
      ThreadMXBean threads = ManagementFactory.getThreadMXBean();
      long enough = threads.getThreadCpuTime(idOf(waiter)) + 20_000_000;
      Await.until(
          "it has tried for the guard for a while",
          () -> {
            assertTrue(waiter.thread().isInterrupted());
            return threads.getThreadCpuTime(idOf(waiter)) > enough;
          });
    } finally {
      dispatcher.guard.held = 0;
    }
    waiter.joinFailure(InterruptedException.class);
  }

  @Test
  void grantsFromBeforeAnArrivalDoNotCountAgainstIt() {
    SteppedGate counted = new SteppedGate(AdmissionPolicy.lifo().withPatience(Duration.ZERO, 3));
    counted.release(5);
    assertEquals(5, takeAll(counted));
    Waiter waiter = Puppets.join(counted, 1);
    counted.release(10);
    for (int overtake = 0; overtake < 3; overtake++) {
      assertFalse(waiter.isFinished());
      assertSame(Outcome.GRANTED, counted.tryAcquire(1, null));
    }
    Puppets.assertFinished(Outcome.GRANTED, waiter);
  }

  @Test
  void aWaiterLeavesTheCountBeforeItsThreadCanReturn() {
    AtomicBoolean countedWhenFinished = new AtomicBoolean();
    Waiter waiter = Puppets.platform(1);
    Gate[] watched = new Gate[1];
    Runnable check =
        () -> {
          if (waiter.isFinished() && watched[0].waiting() > 0) {
            countedWhenFinished.set(true);
          }
        };
    SteppedGate fifo = new SteppedGate(AdmissionPolicy.fifo(), check);
    watched[0] = fifo;
    Puppets.join(fifo, waiter);
    fifo.dispatcher().giveUp(waiter, Outcome.INTERRUPTED);
    Puppets.assertFinished(Outcome.INTERRUPTED, waiter);
    assertFalse(countedWhenFinished.get());
  }

  @Test
  void anEmptyLineLeavesRunningThreadsAloneAndHoldsNoThread() {
    SteppedGate impatient = new SteppedGate(Puppets.IMPATIENT);
    Waiter waiter = Puppets.join(impatient, 1);
    assertSame(waiter.thread, impatient.dispatcher().eldestThread);
    impatient.release(1);
    assertNull(impatient.dispatcher().eldestThread);
    assertEquals(Supply.NO_CHECKPOINT, impatient.checkpoint);
    assertEquals(Supply.NOTHING, impatient.wanted);
    assertFalse(impatient.isWaiting(waiter.thread));
  }

  @Test
  void aSpinnerStandsInForAWakeUpButNotForAHandOver() {
    assumeTrue(Spinner.canSpin());
    SteppedGate impatient = new SteppedGate(Puppets.IMPATIENT);
    Waiter open = Puppets.join(gate, 1);
    Waiter due = Puppets.join(impatient, 1);
    for (SteppedGate each : List.of(gate, impatient)) {
      assertTrue(each.dispatcher().spinner.begin());
      each.release(1);
    }
    dispatcher.dispatch();
    assertEquals(State.WAITING, open.state);
    Puppets.assertFinished(Outcome.GRANTED, due);
  }

  @Test
  void everyEntryWaitsForTheGuard() {
    Waiter waiter = Puppets.join(gate, 1);
    gate.add(1);
    List<Runnable> entries =
        List.of(
            dispatcher::afterSpinning,
            dispatcher::dispatch,
            dispatcher::unreserved,
            () -> dispatcher.stopTiming(waiter),
            () -> dispatcher.isWaiting(Thread.currentThread()),
            () -> dispatcher.tryAcquireInTurn(1, null),
            () -> dispatcher.compete(waiter),
            () -> dispatcher.giveUp(waiter, Outcome.INTERRUPTED));
    for (Runnable entry : entries) {
      dispatcher.guard.lock();
      Actor<Void> caller = Callers.awaitTimedSleep(Actor.run("caller", entry::run));
      dispatcher.guard.held = 0;
      caller.join();
      assertEquals(0, dispatcher.guard.held);
    }
  }

  @Test
  void anAdmittedRequestStillStopsWhereThePatienceEnds() {
    SteppedGate counted = new SteppedGate(AdmissionPolicy.lifo().withPatience(Duration.ZERO, 5));
    for (SteppedGate each : List.of(gate, counted)) {
      each.release(9);
      each.dispatcher().tryAcquireInTurn(1, null);
      assertEquals(Supply.NO_CHECKPOINT, each.lastLimit);
      Puppets.join(each, 100);
      each.dispatcher().tryAcquireInTurn(1, null);
    }
    assertEquals(Supply.NO_CHECKPOINT, gate.lastLimit);
    assertEquals(1 + 5, counted.lastLimit);
  }

  @Test
  void supplyThatComesDuringATryIsLeftForTheWaiterThatIsDue() {
    AtomicInteger looksLeft = new AtomicInteger();
    for (int look = 1; looksLeft.get() <= 0; look++) {
      SteppedGate[] self = new SteppedGate[1];
      Runnable releaseLate =
          () -> {
            if (self[0] != null) {
              assertNotEquals(4, self[0].units(), "the try came before the waiter");
              self[0].add(looksLeft.decrementAndGet() == 0 ? 5 : 0);
            }
          };
      SteppedGate counted =
          new SteppedGate(AdmissionPolicy.lifo().withPatience(Duration.ZERO, 1), releaseLate);
      Waiter due = Puppets.join(counted, 2);
      counted.release(1);
      assertSame(Outcome.GRANTED, counted.tryAcquire(1, null));
      looksLeft.set(look);
      self[0] = counted;
      counted.dispatcher().tryAcquireInTurn(1, null);
      self[0] = null;
      counted.signal();
      assertEquals(looksLeft.get() <= 0, due.isFinished());
    }
  }

  @SuppressWarnings("deprecation") // Its successor is not in JDK 17.
  private static long idOf(Actor<?> actor) {
    return actor.thread().getId();
  }

  private static int takeAll(Gate gate) {
    int taken = 0;
    while (gate.tryAcquire(1, null) == Outcome.GRANTED) {
      taken++;
    }
    return taken;
  }
}
