package dev.malthus.primitives;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;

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
    assertNotNull(waiter.join());
  }

  private void inspect() {
    if (gate.stats().waiting() > 0 && gate.checkpoint == Gate.OPEN) {
      shownButUnprotected.set(true);
    }
  }
}
