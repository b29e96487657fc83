package dev.malthus.primitives;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.malthus.primitives.Waiter.State;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Releases do less while a thread spins, and a sleeping waiter must not suffer for that. */
class SpinnerDutyTest {
  private static final AdmissionPolicy SPINNING =
      AdmissionPolicy.lifo().withSpin(Duration.ofMinutes(1));

  @BeforeEach
  void requireSpinning() {
    assumeTrue(Spinner.canSpin());
  }

  @Test
  void aSpinnerThatRunsOutOfMemoryPassesOnTheWakeUp() {
    OutOfMemoryError failure = new OutOfMemoryError("for the spinner");
    AtomicReference<OutOfMemoryError> pending = new AtomicReference<>();
    SteppedGate gate = new SteppedGate(SPINNING, SteppedGate.failInAttempt(pending));
    Waiter sleeper = joinLine(gate, 1);
    Actor<Object> spinner = startSpinner(gate, 1);
    pending.set(failure);
    gate.release(1);
    assertSame(failure, spinner.joinFailure(OutOfMemoryError.class));
    assertEquals(State.WOKEN, sleeper.state);
  }

  @Test
  void aSpinnerDoesNotDelayTheReservationOfALargeRequest() {
    Duration patience = Duration.ofMillis(200);
    SteppedGate gate = new SteppedGate(SPINNING.withPatience(patience, 0), () -> {});
    joinLine(gate, 10);
    long joined = System.nanoTime();
    Actor<Object> spinner = startSpinner(gate, 5);
    gate.release(1);
    for (int grant = 0; grant < 10_000 && gate.tryAcquire(1, null) != null; grant++) {
      gate.release(1);
    }
    Await.until("the large request is due", () -> System.nanoTime() - joined > patience.toNanos());
    Object late = gate.tryAcquire(1, null);
    spinner.thread().interrupt();
    spinner.joinFailure(InterruptedException.class);
    assertNull(late);
  }

  /** Puts a request in line without a thread that would first spin. */
  private static Waiter joinLine(Gate gate, int amount) {
    Waiter waiter = new Waiter(State.WAITING, amount, null, false);
    gate.dispatcher().enqueue(waiter);
    return waiter;
  }

  private static Actor<Object> startSpinner(Gate gate, int amount) {
    Actor<Object> spinner = Actor.call("spinner", () -> gate.acquire(amount, null));
    Await.until("it spins", gate::hasSpinner);
    return spinner;
  }
}
