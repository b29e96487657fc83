package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.Engine;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The first stage of a wait at a lock. A gate has a site only once a wait has gone beyond it. */
class PollingTest {
  private static final AdmissionPolicy POLICY = AdmissionPolicy.mostlyLifo();

  @BeforeEach
  void requireSpinning() {
    assumeTrue(Spinner.canSpin());
  }

  @Test
  void aLockIsTakenAsSoonAsItsHoldEnds() throws InterruptedException {
    LockWord lock = heldThenAdvanced(POLICY, 1);
    assertSame(Outcome.GRANTED, lock.await(1, null));
    assertEquals(0, lock.available());
    assertNull(lock.site());
  }

  @Test
  void aLockThatAnotherHasHadMeanwhileIsLeftToTheLaterStages() throws InterruptedException {
    LockWord lock = heldThenAdvanced(POLICY, 3);
    assertSame(Outcome.GRANTED, lock.await(1, null));
    assertNotNull(lock.site());
  }

  @Test
  void nobodyPollsWithoutSpinningOrBarging() throws InterruptedException {
    for (AdmissionPolicy policy :
        List.of(POLICY.withSpin(Duration.ZERO), POLICY.withBarging(false))) {
      LockWord lock = heldThenAdvanced(policy, 1);
      assertSame(Outcome.GRANTED, lock.await(1, null));
      assertNotNull(lock.site(), policy::toString);
    }
  }

  @Test
  void anInterruptEndsThePollingAndLeavesTheLockFree() {
    LockWord lock = heldThenAdvanced(POLICY, 1);
    Thread.currentThread().interrupt();
    assertThrows(InterruptedException.class, () -> lock.await(1, null));
    assertEquals(1, lock.available());
    assertNull(lock.site());
  }

  @Test
  void aPollingThreadDoesNotPassAWaiterThatIsDue() throws InterruptedException {
    LockWord lock = new LockWord(Engine.rulesOf(POLICY.withPatience(Duration.ZERO, 0)));
    lock.lock();
    Actor<Void> due = Actor.run("due", lock::lock);
    Await.until("it is in line", () -> lock.waiting() == 1);
    due.awaitParked();
    lock.advance();
    assertSame(Outcome.TIMED_OUT, lock.await(1, null, 1));
    due.join();
  }

  /** Returns a held lock, whose word moves on just after a wait has first read it. */
  private static LockWord heldThenAdvanced(AdmissionPolicy policy, int steps) {
    LockWord lock =
        new LockWord(Engine.rulesOf(policy)) {
          private int stepsLeft = steps;

          @Override
          protected long word() {
            long seen = super.word();
            for (; stepsLeft > 0; stepsLeft--) {
              advance();
            }
            return seen;
          }
        };
    lock.advance();
    return lock;
  }
}
