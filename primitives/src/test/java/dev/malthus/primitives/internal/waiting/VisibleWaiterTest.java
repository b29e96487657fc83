package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.testkit.Actor;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;

/** Once a thread shows in the length of the line, its place in the line must be in force. */
class VisibleWaiterTest {
  private final AtomicBoolean shownButUnprotected = new AtomicBoolean();
  private final SteppedGate gate = new SteppedGate(AdmissionPolicy.fifo(), this::inspect);

  @Test
  void aWaiterIsCountedOnlyAfterRunningThreadsAreBarred() {
    Actor<Object> waiter = Actor.call("waiter", () -> gate.acquire(1, null)).awaitParked();
    assertFalse(shownButUnprotected.get());
    gate.release(1);
    assertSame(Outcome.GRANTED, waiter.join());
  }

  private void inspect() {
    if (gate.waiting() > 0 && gate.checkpoint == Supply.NO_CHECKPOINT) {
      shownButUnprotected.set(true);
    }
  }
}
