package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/**
 * The bound must not depend on the woken waiter getting a processor. While it is out, running
 * threads read the clock once in a stride of grants, which is long only if grants are quick.
 */
class DelayedHeirTest {
  /** The limit that docs/fairness.md states. */
  private static final int LONGEST_STRIDE = 1023;

  private static final Duration PATIENCE = Duration.ofMillis(100);

  /** Far longer than a stride is meant to take. */
  private static final Duration SLOW_HOLD = Duration.ofMillis(1);

  private final SteppedGate gate =
      new SteppedGate(AdmissionPolicy.lifo().withPatience(PATIENCE, 0));

  @Test
  void quickBargersPassADueWaiterForAtMostOneStride() {
    int late = grantsThatPassTheDueWaiter(Duration.ZERO);
    assertTrue(late <= LONGEST_STRIDE, late + " grants passed a due waiter");
  }

  @Test
  void slowBargersNeverPassADueWaiter() {
    assertEquals(0, grantsThatPassTheDueWaiter(SLOW_HOLD));
  }

  private int grantsThatPassTheDueWaiter(Duration hold) {
    Waiter waiter = Puppets.join(gate, 1);
    long joined = System.nanoTime();
    gate.release(1);
    int late = Actor.call("barger", () -> bargeUntilRefused(joined, hold)).join();
    Puppets.assertFinished(Outcome.GRANTED, waiter);
    return late;
  }

  /** Counts the grants that were asked for when the waiter was certainly due. */
  private int bargeUntilRefused(long joined, Duration hold) {
    int late = 0;
    while (late <= LONGEST_STRIDE) {
      boolean due = hasPassed(PATIENCE, joined);
      if (gate.tryAcquire(1, null) == Supply.SHORT) {
        break;
      }
      late += due ? 1 : 0;
      long granted = System.nanoTime();
      Await.until("the hold ends", () -> hasPassed(hold, granted));
      gate.release(1);
    }
    return late;
  }

  private static boolean hasPassed(Duration time, long since) {
    return System.nanoTime() - since >= time.toNanos();
  }
}
