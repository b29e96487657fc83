package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.internal.waiting.Waiter.State;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;

/** Releases do less while a thread spins, and a sleeping waiter must not suffer for that. */
class SpinnerDutyTest {
  private static final AdmissionPolicy SPINNING =
      AdmissionPolicy.lifo().withSpin(Await.DEADLINE.multipliedBy(3));

  @BeforeEach
  void requireSpinning() {
    assumeTrue(Spinner.canSpin());
  }

  @RepeatedTest(20) // Code that runs for the first time is slow enough to outlast the stride.
  void aSpinnerThatIsServedPassesOnWhatIsLeft() {
    AtomicReference<Runnable> afterGrant = new AtomicReference<>(() -> {});
    SteppedGate gate = new SteppedGate(SPINNING, () -> afterGrant.get().run());
    Waiter sleeper = Puppets.join(gate, 1);
    Actor<Object> spinner = startSpinner(gate, 1);
    AtomicBoolean released = new AtomicBoolean();
    afterGrant.set(
        () -> {
          if (spinner.thread().equals(Thread.currentThread()) && gate.units() == 1) {
            afterGrant.set(() -> {});
            Await.until("the release has left the wake-up to the spinner", released::get);
            // A fresh stride, because ending an overdue one would also wake the sleeper.
            assertSame(Supply.SHORT, gate.dispatcher().tryAcquireInTurn(Integer.MAX_VALUE, null));
          }
        });
    gate.release(2);
    released.set(true);
    assertSame(Outcome.GRANTED, spinner.join());
    assertEquals(State.WOKEN, sleeper.state);
  }

  @Test
  void aSpinnerThatRunsOutOfMemoryPassesOnTheWakeUp() {
    OutOfMemoryError failure = new OutOfMemoryError("for the spinner");
    SteppedGate gate = new SteppedGate(SPINNING);
    Waiter sleeper = Puppets.join(gate, 1);
    Actor<Object> spinner = startSpinner(gate, 1);
    gate.nextFailure.set(failure);
    gate.release(1);
    assertSame(failure, spinner.joinFailure(OutOfMemoryError.class));
    assertEquals(State.WOKEN, sleeper.state);
  }

  @Test
  void aSpinnerDoesNotDelayTheReservationOfALargeRequest() {
    Duration patience = Duration.ofMillis(200);
    SteppedGate gate = new SteppedGate(SPINNING.withPatience(patience, 0));
    Puppets.join(gate, 10);
    long joined = System.nanoTime();
    Actor<Object> spinner = startSpinner(gate, 5);
    gate.release(1);
    for (int grant = 0; grant < 10_000 && gate.tryAcquire(1, null) == Outcome.GRANTED; grant++) {
      gate.release(1);
    }
    Await.until("the large request is due", () -> System.nanoTime() - joined > patience.toNanos());
    Object late = gate.tryAcquire(1, null);
    spinner.thread().interrupt();
    spinner.joinFailure(InterruptedException.class);
    assertSame(Supply.SHORT, late);
  }

  @Test
  void aSpinnerJoinsTheLineWhenASleeperCouldUseWhatItCannot() {
    SteppedGate gate = new SteppedGate(SPINNING);
    Waiter sleeper = Puppets.join(gate, 1);
    Actor<Object> spinner = startSpinner(gate, 2);
    gate.release(1);
    spinner.awaitParked();
    assertEquals(State.WOKEN, sleeper.state);
    gate.close();
    assertSame(Outcome.CLOSED, spinner.join());
  }

  @Test
  void closingEndsASpin() {
    SteppedGate gate = new SteppedGate(SPINNING);
    Actor<Object> spinner = startSpinner(gate, 1);
    gate.close();
    assertSame(Outcome.CLOSED, spinner.join());
    assertFalse(gate.dispatcher().spinner.isActive());
  }

  private static Actor<Object> startSpinner(SteppedGate gate, int amount) {
    Actor<Object> spinner = Actor.call("spinner", () -> gate.acquire(amount, null));
    Await.until("it spins", gate.dispatcher().spinner::isActive);
    return spinner;
  }
}
