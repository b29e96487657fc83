package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.Engine;
import java.time.Duration;
import java.util.function.IntSupplier;
import org.jetbrains.lincheck.Lincheck;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Under Lincheck's scheduler, every count that a semaphore reports is one that it had. */
@Timeout(300)
class PermitCountRaceTest {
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
  void reservedPermitsAreNotReportedWhileTheirWaiterIsServed() {
    Lincheck.runConcurrentTest(
        INTERLEAVINGS,
        () -> {
          PermitGate gate = new PermitGate(2, Engine.rulesOf(FIFO), "gate", null);
          gate.dispatcher().enqueue(new Waiter(5, Waiter.NO_DEADLINE));
          assertEquals(0, race(gate::unreserved, () -> gate.adjust(3)));
        });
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
