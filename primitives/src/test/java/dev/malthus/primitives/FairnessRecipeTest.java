package dev.malthus.primitives;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.malthus.testkit.Action;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.AdmissionHistory;
import dev.malthus.testkit.AdmissionRecorder;
import dev.malthus.testkit.FairnessAssertions;
import java.time.Duration;
import java.util.concurrent.locks.Lock;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The example in docs/fairness.md. */
class FairnessRecipeTest {
  private int served;

  @Test
  void theRecorderSeesEveryAdmission() {
    // begin fairness
    Lock lock = new McscrLock();
    AdmissionRecorder recorder = new AdmissionRecorder();
    Action client =
        () -> {
          AdmissionRecorder.Log log = recorder.newLog();
          for (int request = 0; request < 1_000; request++) {
            log.arrive();
            lock.lock();
            try {
              log.admit();
              serve();
            } finally {
              lock.unlock();
            }
          }
        };
    Stream.generate(() -> Actor.run("client", client)).limit(8).toList().forEach(Actor::join);

    AdmissionHistory history = recorder.history();
    FairnessAssertions.assertWaitsAtMost(Duration.ofSeconds(10), history);
    // end fairness
    assertEquals(8_000, served);
    assertEquals(served, history.order().size());
    assertEquals(8, history.admissionsByThread().size());
  }

  private void serve() {
    served++;
  }
}
