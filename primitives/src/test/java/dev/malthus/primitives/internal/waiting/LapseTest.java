package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.Engine;
import dev.malthus.primitives.internal.waiting.Waiter.State;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Supply is kept for a virtual thread only for as long as that thread may still come for it. */
class LapseTest {
  /** So many doublings of the grace that no test outlasts it. */
  private static final byte HOURS_OF_GRACE = 20;

  private final SteppedGate gate = new SteppedGate(Puppets.IMPATIENT);

  @AfterEach
  void endTheWaits() {
    gate.close();
  }

  @Test
  void aDueVirtualWaiterIsWokenToTakeWhatIsKeptForIt() {
    Waiter due = joinWithHoursOfGrace(gate, 2);
    gate.release(1);
    assertEquals(State.WAITING, due.state);
    assertSame(Supply.SHORT, gate.tryAcquire(1, null));

    gate.release(1);
    assertEquals(State.WOKEN, due.state);
    assertEquals(2, gate.units());
    assertSame(Supply.SHORT, gate.tryAcquire(1, null));

    Puppets.answer(gate, due);
    Puppets.assertFinished(Outcome.GRANTED, due);
    assertEquals(1, gate.site().promotions());
  }

  @Test
  void runningThreadsMayTakeWhatTheWokenWaiterDoesNotNeed() {
    PermitGate permits = new PermitGate(0, Engine.rulesOf(Puppets.IMPATIENT), this, null);
    joinWithHoursOfGrace(permits, 2);
    permits.adjust(7);
    assertEquals(5, permits.unreserved());
    assertSame(Supply.SHORT, permits.tryAcquire(6, null));
    assertSame(Outcome.GRANTED, permits.tryAcquire(1, null));
    assertEquals(4, permits.drain());
    assertEquals(2, permits.available());
    permits.adjust(1);
    assertSame(Outcome.GRANTED, permits.tryAcquire(1, null));
  }

  @Test
  void aReservationLapsesButTheWaiterKeepsItsAge() {
    Waiter stuck = wakeAndLapse();
    assertTrue(gate.isWaiting(stuck.thread));
    Waiter younger = Puppets.join(gate, 2);
    assertEquals(2, gate.waiting());

    gate.release(1);
    Puppets.answer(gate, stuck);
    Puppets.assertFinished(Outcome.GRANTED, stuck);
    assertEquals(State.WAITING, younger.state);
  }

  @Test
  void aSleeperKeepsTheTimeWhenNoThreadIsRunning() {
    for (byte lapses = 0; lapses < 2; lapses++) {
      Waiter stuck = Puppets.virtual(1);
      stuck.lapses = lapses; // The longer grace outlasts the first sleep.
      Puppets.join(gate, stuck);
      Actor<Object> behind = Actor.call("behind", () -> gate.acquire(1, null)).awaitParked();
      gate.release(1);
      assertSame(Outcome.GRANTED, behind.join());
      gate.dispatcher().giveUp(stuck, Outcome.INTERRUPTED);
      assertEquals(lapses + 1, stuck.lapses);
      assertEquals(0, gate.waiting());
    }
  }

  @Test
  void amongVirtualThreadsTheYoungestKeepsTheTime() {
    SteppedGate lifo = new SteppedGate(AdmissionPolicy.lifo());
    List<Waiter> line = Stream.of(1, 2, 2).map(n -> joinWithHoursOfGrace(lifo, n)).toList();
    lifo.release(1);
    assertEquals(
        List.of(State.WOKEN, State.WAITING, State.TIMING),
        line.stream().map(waiter -> waiter.state).toList());

    lifo.dispatcher().giveUp(line.get(2), Outcome.INTERRUPTED);
    assertEquals(State.TIMING, line.get(1).state);
    Puppets.answer(lifo, line.get(0));
    lifo.dispatcher().stopTiming(line.get(1));
    assertEquals(State.WAITING, line.get(1).state);
  }

  @Test
  void theAlarmReachesEveryVirtualThreadIfNoneOfTheOthersCanRun() {
    SteppedGate lifo = new SteppedGate(AdmissionPolicy.lifo());
    List<Waiter> line =
        Stream.generate(() -> Puppets.join(lifo, Puppets.virtual(1))).limit(4).toList();
    lifo.release(1);
    Await.until("the eldest is woken", () -> line.get(0).state == State.WOKEN);
    line.forEach(waiter -> lifo.dispatcher().giveUp(waiter, Outcome.INTERRUPTED));
  }

  @Test
  void afterOneLapseTheNextVirtualWaiterMustShowThatItCanRun() {
    wakeAndLapse();
    Waiter next = Puppets.virtual(1);
    Actor<Void> sleeper = Puppets.sleepUntilCalled(next);
    Puppets.join(gate, next);
    sleeper.join();
    gate.release(1);
    assertSame(Outcome.GRANTED, gate.tryAcquire(1, null));

    Puppets.answer(gate, next);
    assertEquals(State.WAITING, next.state);
    assertEquals(1, next.lapses);
    next.lapses = HOURS_OF_GRACE;
    gate.release(1);
    assertSame(Supply.SHORT, gate.tryAcquire(1, null));
  }

  @Test
  void aReservationReplacesTheWaiterThatWasWokenBefore() {
    SteppedGate counted = new SteppedGate(AdmissionPolicy.lifo().withPatience(Duration.ZERO, 1));
    Waiter eldest = joinWithHoursOfGrace(counted, 1);
    Waiter newest = Puppets.join(counted, 1);
    counted.release(2);
    assertEquals(State.WOKEN, newest.state);
    assertSame(Outcome.GRANTED, counted.tryAcquire(1, null));
    assertEquals(List.of(State.WOKEN, State.TIMING), List.of(eldest.state, newest.state));
    counted.close();
  }

  @Test
  void grantsMadeWhileAWaiterWasSetAsideDoNotCountAgainstIt() {
    SteppedGate counted = new SteppedGate(AdmissionPolicy.lifo().withPatience(Duration.ZERO, 5));
    Waiter stuck = joinWithHoursOfGrace(counted, 1);
    counted.release(1);
    wokenLongAgo(stuck);
    counted.dispatcher().dispatch();
    assertSame(Outcome.GRANTED, counted.tryAcquire(1, null));
    Puppets.answer(counted, stuck);
    assertEquals(5, stuck.overtakesLeft);
  }

  @Test
  void onlyOneGrantAtATimePassesAWaiterThatIsDue() {
    joinWithHoursOfGrace(gate, 1);
    gate.release(2);
    assertSame(Outcome.GRANTED, gate.tryAcquire(1, null));
    assertEquals(1, gate.lastLimit);
  }

  @Test
  void withoutBargingAVirtualWaiterIsServedLikeAnyOther() {
    SteppedGate fifo = new SteppedGate(AdmissionPolicy.fifo());
    Waiter waiter = Puppets.join(fifo, Puppets.virtual(1));
    fifo.release(1);
    Puppets.assertFinished(Outcome.GRANTED, waiter);
  }

  @Test
  void closingNeedsNoAnswer() {
    Waiter waiter = joinWithHoursOfGrace(gate, 1);
    gate.close();
    Puppets.assertFinished(Outcome.CLOSED, waiter);
  }

  @Test
  void onlyTheWakeUpOfAnotherVirtualThreadLapses() {
    Waiter virtual = wokenLongAgo(Puppets.virtual(1));
    assertTrue(virtual.hasLapsed());
    virtual.thread = Thread.currentThread();
    assertFalse(virtual.hasLapsed());
    assertFalse(wokenLongAgo(Puppets.platform(1)).hasLapsed());
  }

  @Test
  void theGraceGrowsToNoMoreThanEightyMilliseconds() {
    Waiter waiter = Puppets.virtual(1);
    IntStream.range(0, 10).forEach(lapse -> waiter.countLapse());
    waiter.wokenAt = System.nanoTime() - TimeUnit.MILLISECONDS.toNanos(80);
    assertTrue(waiter.hasLapsed());
  }

  /** Returns a waiter that did not come for its unit, which the test's thread has taken instead. */
  private Waiter wakeAndLapse() {
    Waiter stuck = joinWithHoursOfGrace(gate, 1);
    gate.release(1);
    wokenLongAgo(stuck);
    assertSame(Outcome.GRANTED, gate.tryAcquire(1, null));
    return stuck;
  }

  private static Waiter joinWithHoursOfGrace(Gate gate, int amount) {
    Waiter waiter = Puppets.virtual(amount);
    waiter.lapses = HOURS_OF_GRACE;
    return Puppets.join(gate, waiter);
  }

  private static Waiter wokenLongAgo(Waiter waiter) {
    waiter.wokenAt = System.nanoTime() - TimeUnit.DAYS.toNanos(1);
    return waiter;
  }
}
