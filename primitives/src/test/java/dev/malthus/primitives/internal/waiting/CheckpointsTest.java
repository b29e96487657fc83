package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.Engine;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** How many grants running threads may take before one of them reads the clock. */
class CheckpointsTest {
  private static final AdmissionPolicy POLICY =
      AdmissionPolicy.lifo().withPatience(Duration.ofHours(1), 3);

  /** So many grants are quick even if the test's thread is held up for seconds. */
  private static final int MANY = 100_000_000;

  private final SteppedGate supply = new SteppedGate(POLICY);
  private final WaitList list = new WaitList(Engine.rulesOf(POLICY));
  private final Checkpoints checkpoints = new Checkpoints(supply, list);

  @BeforeEach
  void addAWaiter() {
    list.add(Puppets.platform(1));
  }

  @Test
  void theLastCountedOvertakeComesThroughTheGuard() {
    grant(1);
    for (boolean watched : List.of(false, true)) {
      assertEquals(2, checkpoints.forRunningThreads(watched));
      assertEquals(3, checkpoints.forAdmitted(watched));
    }
  }

  @Test
  void afterThatEveryGrantDoesUnlessTheSupplyIsWatched() {
    grantQuickly();
    assertEquals(supply.grants(), checkpoints.forRunningThreads(false));
    assertEquals(supply.grants() + 1, checkpoints.forAdmitted(false));
    assertEquals(supply.grants() + 1, checkpoints.forRunningThreads(true));
  }

  @Test
  void theStrideDoublesUpToItsLimitAndIsCutAtOnce() {
    for (int expected = 1; expected < 4 * Checkpoints.LONGEST_STRIDE; expected = 2 * expected + 1) {
      grantQuickly();
      assertEquals(Math.min(expected, Checkpoints.LONGEST_STRIDE), stride());
    }
    grant(1);
    Await.until("the stride is overdue", checkpoints::isStrideOverdue);
    checkpoints.restartStride();
    assertEquals(0, stride());
  }

  @Test
  void theDispatcherAllowsAStrideOnlyWhileAReleaseWouldNotReadTheClock() {
    assumeTrue(Spinner.canSpin());
    for (int amount = 1; amount <= 2; amount++) {
      SteppedGate gate = new SteppedGate(POLICY);
      Dispatcher dispatcher = gate.dispatcher();
      Puppets.join(gate, amount);
      gate.countGrants(MANY);
      dispatcher.tryAcquireInTurn(1, null);
      assertEquals(MANY, gate.checkpoint);

      assertTrue(dispatcher.spinner.begin());
      dispatcher.dispatch();
      assertEquals(amount == 1 ? MANY + 1 : MANY, gate.checkpoint);

      Puppets.letPass(3 * Checkpoints.STRIDE_NANOS);
      dispatcher.afterSpinning();
      assertEquals(MANY, gate.checkpoint);
    }
  }

  private long stride() {
    return (long) checkpoints.forRunningThreads(true) - supply.grants();
  }

  private void grantQuickly() {
    grant(MANY);
    checkpoints.restartStride();
  }

  private void grant(int grants) {
    supply.countGrants(grants);
    checkpoints.countOvertakes();
  }
}
