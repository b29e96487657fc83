package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.Engine;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What a spinner learns, on a clock that the test sets. */
class SpinnerTest {
  private static final long LIMIT = 1_000;

  private final Spinner spinner = withSpin(LIMIT);

  @BeforeEach
  void requireSpinning() {
    assumeTrue(Runtime.getRuntime().availableProcessors() > 1);
  }

  @Test
  void onlyAFewSpinAtOnce() {
    assertEquals(
        Spinner.MOST_SPINNERS, IntStream.range(0, 999).filter(i -> spinner.begin()).count());
    assertFalse(withSpin(0).begin());
  }

  @Test
  void nobodySpinsWhereTheHoldersCannotAllBeRunning() {
    int processors = Runtime.getRuntime().availableProcessors();
    Rules rules = Engine.rulesOf(AdmissionPolicy.lifo());
    assertTrue(new Spinner(rules, processors - 1).begin());
    assertFalse(new Spinner(rules, processors).begin());
  }

  @Test
  void futileSpinsBecomeRareProbesUntilOnePays() {
    int interval = (int) (LIMIT / Spinner.REPAYMENT_NANOS) + 1;
    assertEquals(10, spinInVain(10 * interval));
    Await.until("it may probe", spinner::begin);
    spinner.end(true);
    int tolerated = (int) (Spinner.SPIN_GAIN_NANOS / LIMIT);
    assertEquals(tolerated, spinInVain(tolerated));
    assertFalse(spinner.isActive());
  }

  @Test
  void aLockProbesSooner() {
    Rules rules = Engine.rulesOf(AdmissionPolicy.lifo());
    Spinner atLock = new Spinner(rules, 1);
    assertTrue(atLock.begin());
    atLock.end(false);
    long skipped = IntStream.range(0, 999).takeWhile(wait -> !atLock.begin()).count();
    assertEquals(rules.spinNanos() / Spinner.REPAYMENT_AT_LOCK_NANOS, skipped);
  }

  @Test
  void aSpinEndsAtItsLimit() {
    assertTrue(spinner.hasTimeLeft(LIMIT - 1));
    assertFalse(spinner.hasTimeLeft(LIMIT));
  }

  @Test
  void aSpinForAHandOverEndsWithTheCallOrTheWait() {
    Spinner endless = withSpin(2 * Await.DEADLINE.toNanos());
    for (boolean called : List.of(true, false)) {
      Dispatcher line = new SteppedGate(AdmissionPolicy.fifo()).dispatcher();
      Wait wait = new Wait(line, 1, null, Wait.Mode.INTERRUPTIBLE, 0);
      Actor<Void> spinning = Actor.run("spinner", () -> wait.spinForHandOver(endless));
      Await.until("it spins", endless::isActive);
      if (called) {
        wait.waiter.state = Waiter.State.FINISHED;
      } else {
        spinning.interrupt();
      }
      spinning.join();
      assertFalse(endless.isActive());
    }
  }

  @Test
  void oneGrantShowsNoSaturationHoweverSoonItComes() {
    assertFalse(Spinner.isSaturated(1, 1));
    assertTrue(Spinner.isSaturated(2, 1));
    assertFalse(Spinner.isSaturated(1_000, 1_000_000));
  }

  /** Returns how many of so many waits were allowed to spin. */
  private int spinInVain(int waits) {
    int spins = 0;
    for (int wait = 0; wait < waits; wait++) {
      if (spinner.begin()) {
        spinner.end(false);
        spins++;
      }
    }
    return spins;
  }

  private static Spinner withSpin(long nanos) {
    return new Spinner(Engine.rulesOf(AdmissionPolicy.lifo().withSpin(Duration.ofNanos(nanos))), 0);
  }
}
