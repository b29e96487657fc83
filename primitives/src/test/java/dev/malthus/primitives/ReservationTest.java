package dev.malthus.primitives;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Actor;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** A running thread releases and at once tries to take back what a sleeping one waits for. */
@ParameterizedClass
@EnumSource(value = Turnstile.Kind.class, mode = EnumSource.Mode.EXCLUDE, names = "CONDITION")
class ReservationTest {
  /** The runner nearly always beats the sleeper, so a missing reservation shows in a few rounds. */
  private static final int ROUNDS = 10;

  @Parameter Turnstile.Kind kind;

  @Test
  void nobodyPassesAWaiterWithoutBarging() throws Exception {
    assertPassedAtMost(0, AdmissionPolicy.fifo());
    assertPassedAtMost(0, PolicyUnderTest.PAPER.policy);
  }

  @Test
  void bargersPassAWaiterOnlyUntilItIsDue() throws Exception {
    for (int overtakes : new int[] {0, 1, 5}) {
      assertPassedAtMost(
          overtakes, AdmissionPolicy.mostlyLifo().withPatience(Duration.ZERO, overtakes));
    }
  }

  private void assertPassedAtMost(int limit, AdmissionPolicy policy) throws Exception {
    for (int round = 0; round < ROUNDS; round++) {
      Turnstile turnstile = Turnstile.shut(kind, policy);
      CountDownLatch checked = new CountDownLatch(1);
      Actor<?> waiter = turnstile.lineUp(checked::await);
      turnstile.leave();
      for (int passes = 0; passes < limit && tryToPass(turnstile); passes++) {
        turnstile.leave();
      }
      // The waiter has taken the token by itself, or is due and has been handed it.
      assertShowsNothingFree(turnstile.primitive());
      assertFalse(tryToPass(turnstile), policy::toString);
      assertShowsNothingFree(turnstile.primitive());
      assertFalse(turnstile.tryEnter(0), policy::toString);
      checked.countDown();
      waiter.join();
    }
  }

  @SuppressWarnings("unchecked")
  private boolean tryToPass(Turnstile turnstile) {
    Object primitive = turnstile.primitive();
    return switch (kind) {
      case LOCK -> ((McscrLock) primitive).tryLock();
      case SEMAPHORE -> ((CrSemaphore) primitive).tryAcquire();
      case QUEUE_PUT -> ((Queue<String>) primitive).offer("token");
      default -> ((Queue<String>) primitive).poll() != null;
    };
  }

  private void assertShowsNothingFree(Object primitive) {
    switch (kind) {
      case LOCK -> assertTrue(((McscrLock) primitive).isLocked());
      case SEMAPHORE -> assertEquals(0, ((CrSemaphore) primitive).availablePermits());
      case QUEUE_PUT -> assertEquals(0, ((BlockingQueue<?>) primitive).remainingCapacity());
      default -> assertEquals(0, ((Queue<?>) primitive).size());
    }
  }
}
