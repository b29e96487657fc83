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
        Tuning.MOST_SPINNERS, IntStream.range(0, 999).filter(i -> spinner.begin()).count());
    assertFalse(withSpin(0).begin());
  }

  @Test
  void futileSpinsBecomeRareProbesUntilOnePays() {
    assertEquals(Tuning.MISSES_TOLERATED, spinInVain(Tuning.PROBE_INTERVAL));
    assertEquals(5, spinInVain(5 * Tuning.PROBE_INTERVAL));
    assertTrue(spinner.begin());
    spinner.end(true);
    assertEquals(Tuning.MISSES_TOLERATED, spinInVain(Tuning.PROBE_INTERVAL));
    assertFalse(spinner.isActive());
  }

  @Test
  void aSpinEndsAtItsLimit() {
    assertTrue(spinner.hasTimeLeft(5, 4 + LIMIT));
    assertFalse(spinner.hasTimeLeft(5, 5 + LIMIT));
  }

  @Test
  void aSpinForAHandOverEndsWithTheCallOrTheWait() {
    Spinner endless = withSpin(2 * Await.DEADLINE.toNanos());
    for (boolean called : List.of(true, false)) {
      Waiter waiter = Puppets.platform(1);
      WaitSite site = new WaitSite(this, WaitSite.Kind.LOCK, null);
      Actor<Void> spinning =
          Actor.run(
              "spinner",
              () -> endless.spinUntilCalled(waiter, new Wait(site, Wait.Mode.INTERRUPTIBLE, 0)));
      Await.until("it spins", endless::isActive);
      if (called) {
        waiter.state = Waiter.State.FINISHED;
      } else {
        spinning.interrupt();
      }
      spinning.join();
      assertFalse(endless.isActive());
    }
  }

  @Test
  void aSpinnerKeepsAwayFromASaturatedSupply() {
    long start = System.nanoTime() + 2 * Tuning.SAMPLE_NANOS;
    long later = start + 2 * Tuning.SAMPLE_NANOS;
    assertEquals(Tuning.FIRST_PAUSE_NANOS, spinner.firstPause(0, start));
    assertEquals(Tuning.FIRST_PAUSE_NANOS, spinner.firstPause(9_000, start + Tuning.SAMPLE_NANOS));
    assertEquals(Tuning.SATURATED_PAUSE_NANOS, spinner.firstPause(9_000, later));
    spinner.keptAwayInVain();
    assertEquals(Tuning.FIRST_PAUSE_NANOS, spinner.firstPause(9_000, later));
  }

  @Test
  void saturationIsMoreThanOneGrantInAMicrosecond() {
    assertTrue(Tuning.isSaturated(7, 10, 1_999));
    assertFalse(Tuning.isSaturated(7, 10, 2_000));
  }

  @Test
  void aPauseLastsAsLongAsAsked() {
    long start = System.nanoTime();
    assertTrue(Tuning.pause(start, 100_000) - start >= 100_000);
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
    return new Spinner(Engine.rulesOf(AdmissionPolicy.lifo().withSpin(Duration.ofNanos(nanos))));
  }
}
