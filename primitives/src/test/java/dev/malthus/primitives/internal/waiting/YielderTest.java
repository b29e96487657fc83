package dev.malthus.primitives.internal.waiting;

import static dev.malthus.primitives.internal.waiting.Yielder.CREDIT_PER_GRANT_NANOS;
import static dev.malthus.primitives.internal.waiting.Yielder.LONGEST_SUSPENSION_NANOS;
import static dev.malthus.primitives.internal.waiting.Yielder.MOST_CREDIT_NANOS;
import static dev.malthus.primitives.internal.waiting.Yielder.SHORTEST_SUSPENSION_NANOS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.Engine;
import java.time.Duration;
import org.junit.jupiter.api.Test;

/** When yielding is suspended, on a clock that the test sets. */
class YielderTest {
  private static final long SLICE = 3 * Yielder.SLOW_NANOS;
  private static final int GRANTS_FOR_A_SLICE = (int) (SLICE / CREDIT_PER_GRANT_NANOS);
  private static final Rules LIFO = Engine.rulesOf(AdmissionPolicy.lifo());

  private final Yielder yielder = new Yielder(LIFO, 0, 0);
  private long now;
  private int grants = Integer.MAX_VALUE - 100; // The count wraps during each test.

  @Test
  void besideBusyThreadsEachSuspensionIsTwiceAsLongUpToABound() {
    long expected = SHORTEST_SUSPENSION_NANOS;
    for (int round = 0; round < 12; round++) {
      assertFalse(yieldFor(SLICE, 0));
      assertEquals(expected, awaitResumption());
      expected = Math.min(2 * expected, LONGEST_SUSPENSION_NANOS);
    }
  }

  @Test
  void slowYieldsGoOnWhileTheGrantsDuringOrBetweenThemPayForThem() {
    for (int round = 0; round < 100; round++) {
      yieldFor(SLICE, GRANTS_FOR_A_SLICE);
      assertTrue(yieldFor(1, 0));
      grants += GRANTS_FOR_A_SLICE;
      yieldFor(SLICE, 0);
      assertEquals(0, awaitResumption());
    }
  }

  @Test
  void grantsMadeDuringASuspensionEarnNothing() {
    yieldFor(SLICE, 0);
    awaitResumption();
    grants += 1_000_000;
    yieldFor(SLICE, 0);
    assertFalse(yielder.mayYield(now, 0));
  }

  @Test
  void yieldsThatOverlapAreChargedOnce() {
    yieldFor(SLICE, GRANTS_FOR_A_SLICE);
    yielder.noteYield(0, SLICE, grants, grants);
    assertEquals(0, awaitResumption());
    yieldFor(SLICE, 0);
    yielder.noteYield(SLICE, now + 1, grants, grants);
    assertEquals(SHORTEST_SUSPENSION_NANOS, awaitResumption());
  }

  @Test
  void creditIsBoundedAndOnceFullMakesTheNextSuspensionShort() {
    yieldFor(SLICE, 0);
    awaitResumption();
    yieldFor(SLICE, 1_000_000);
    yieldFor(MOST_CREDIT_NANOS, 0);
    assertEquals(0, awaitResumption());
    yieldFor(SLICE, 0);
    assertEquals(SHORTEST_SUSPENSION_NANOS, awaitResumption());
  }

  @Test
  void aSuspensionSparesOnlyAWorkerForWhichAnotherCanBeWoken() {
    yieldFor(SLICE, 0);
    assertTrue(yielder.mayYield(now, 1));
    assertFalse(yielder.mayYield(now, 0));
    Yielder ofCallers = new Yielder(Engine.rulesOf(AdmissionPolicy.mostlyLifo()), 0, 0);
    ofCallers.noteYield(0, SLICE, 0, 0);
    assertFalse(ofCallers.mayYield(SLICE, 1));
  }

  @Test
  void nobodyYieldsAtALockOrWhereThePolicyForbidsSpinning() {
    assertTrue(new Yielder(LIFO, 1_000, 0).mayYield(0, 1));
    assertFalse(new Yielder(LIFO, 1, 0).mayYield(0, 1));
    Rules noSpin = Engine.rulesOf(AdmissionPolicy.lifo().withSpin(Duration.ZERO));
    assertFalse(new Yielder(noSpin, 0, 0).mayYield(0, 1));
  }

  private boolean yieldFor(long nanos, int grantsMeanwhile) {
    now += nanos;
    grants += grantsMeanwhile;
    return yielder.noteYield(now - nanos, now, grants - grantsMeanwhile, grants);
  }

  /** Moves the clock on until a yield is allowed, and returns how far. */
  private long awaitResumption() {
    long start = now;
    while (!yielder.mayYield(now, 0)) {
      now += Yielder.SLOW_NANOS;
    }
    return now - start;
  }
}
