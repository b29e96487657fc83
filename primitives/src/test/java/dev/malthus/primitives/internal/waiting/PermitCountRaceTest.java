package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.Engine;
import dev.malthus.primitives.ModelChecking;
import java.time.Duration;
import java.util.List;
import java.util.function.IntSupplier;
import org.jetbrains.lincheck.Lincheck;
import org.jetbrains.lincheck.datastructures.Operation;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Under Lincheck's scheduler, every count that a semaphore reports is one that it had. */
@Timeout(300)
public class PermitCountRaceTest {
  private static final AdmissionPolicy FIFO = AdmissionPolicy.fifo().withSpin(Duration.ZERO);
  private static final int INTERLEAVINGS = 300;

  @Test
  void aDrainDoesNotReturnZeroWhileTheCountJumpsOverZero() {
    Lincheck.runConcurrentTest(
        INTERLEAVINGS,
        () -> {
          PermitGate gate = new PermitGate(1, Engine.rulesOf(FIFO), "gate", null);
          int drained =
              race(
                  gate::drain,
                  () -> {
                    gate.adjust(-2);
                    gate.adjust(2);
                  });
          assertEquals(1, Math.abs(drained));
          assertEquals(1 - drained, gate.available());
        });
  }

  @Test
  void releasesAtTheMaximumCountEitherStandOrThrow() {
    Lincheck.runConcurrentTest(
        INTERLEAVINGS,
        () -> {
          PermitGate gate = new PermitGate(Integer.MAX_VALUE, Engine.rulesOf(FIFO), "gate", null);
          int[] added = new int[1];
          int taken =
              race(
                  () -> {
                    assertEquals(Integer.MAX_VALUE, gate.available());
                    assertTrue(gate.tryAcquire(1));
                    return 1 - released(gate);
                  },
                  () -> added[0] = released(gate));
          assertEquals(List.of(taken, Integer.MAX_VALUE), List.of(added[0], gate.drain()));
          assertEquals(0, gate.available());
        });
  }

  private static int released(PermitGate gate) {
    try {
      gate.release();
      return 1;
    } catch (Error refusal) {
      if (refusal.getClass() != Error.class) {
        throw refusal; // Lincheck ends a run by throwing.
      }
      return 0;
    }
  }

  @Test
  void reservedPermitsAreNotReportedWhileTheirWaiterIsServed() {
    ModelChecking.options()
        .iterations(1)
        .invocationsPerIteration(INTERLEAVINGS)
        .threads(2)
        .actorsBefore(0)
        .actorsPerThread(1)
        .actorsAfter(0)
        .sequentialSpecification(NothingUnreserved.class)
        .check(Reservation.class);
  }

  /** Two permits are reserved for a waiter that wants five. */
  public static class Reservation {
    private final PermitGate gate = new PermitGate(2, Engine.rulesOf(FIFO), "gate", null);

    public Reservation() {
      gate.dispatcher().enqueue(new Waiter(5, Waiter.NO_DEADLINE));
    }

    @Operation(runOnce = true)
    public int unreserved() {
      return gate.unreserved();
    }

    @Operation(runOnce = true)
    public void releaseTheRest() {
      gate.adjust(3);
    }
  }

  public static class NothingUnreserved {
    public int unreserved() {
      return 0;
    }

    public void releaseTheRest() {}
  }

  private static int race(IntSupplier question, Runnable change) {
    Thread changer = new Thread(change);
    changer.start();
    int answer = question.getAsInt();
    try {
      changer.join();
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
    return answer;
  }
}
