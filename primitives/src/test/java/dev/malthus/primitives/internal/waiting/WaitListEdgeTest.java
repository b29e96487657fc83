package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.Engine;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The wait list's limits and costs, which a model of its order does not show. */
class WaitListEdgeTest {
  private final Random random = new Random(1);
  private long now;

  private WaitList newList(AdmissionPolicy policy) {
    return new WaitList(Engine.rulesOf(policy), () -> now, random::nextDouble);
  }

  private static Waiter add(WaitList list, int amount, long timeoutNanos) {
    Waiter waiter = new Waiter(amount, timeoutNanos);
    list.add(waiter);
    return waiter;
  }

  /** The depth of the tree is what a grant costs, so this counts it in place of timing grants. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 0.5, 1})
  void theGrantOrderStaysShallowAsWaitersComeAndGo(double appendProbability) {
    WaitList list = newList(AdmissionPolicy.mostlyLifo().withAppendProbability(appendProbability));
    List<Waiter> waiters = new ArrayList<>();
    for (int round = 0; round < 8; round++) {
      while (waiters.size() < 4_096) {
        waiters.add(add(list, 1 + random.nextInt(3), Waiter.NO_DEADLINE));
      }
      Collections.shuffle(waiters, random);
      while (waiters.size() > 2_048) {
        list.remove(waiters.remove(waiters.size() - 1));
      }
      // A random tree of n nodes has a mean depth of about 2 ln n - 3, which is 12 here.
      double depth = waiters.stream().mapToInt(WaitListEdgeTest::depthOf).average().orElseThrow();
      assertTrue(depth < 16, "the mean depth is " + depth);
    }
  }

  private static int depthOf(Waiter waiter) {
    int depth = 0;
    for (Waiter above = waiter.parent; above != null; above = above.parent) {
      depth++;
    }
    return depth;
  }

  @Test
  void withoutBargingARunningThreadMayTakeOnlyLessThanAnyWaiterWants() {
    WaitList list = newList(AdmissionPolicy.mostlyLifo().withBarging(false));
    add(list, 3, Waiter.NO_DEADLINE);
    add(list, 2, Waiter.NO_DEADLINE);
    assertTrue(list.admits(1));
    assertFalse(list.admits(2));
  }

  @ParameterizedTest
  @ValueSource(longs = {Long.MIN_VALUE, -100, Long.MAX_VALUE / 2 - 100, Long.MAX_VALUE - 100})
  void aWaiterIsDueAtHalfOfItsTimeoutWhereverTheClockBegan(long origin) {
    now = origin;
    WaitList list = newList(AdmissionPolicy.mostlyLifo());
    Waiter waiter = add(list, 1, 1_000);
    assertNull(list.due());
    now += 499;
    assertNull(list.due());
    now++;
    assertSame(waiter, list.due());
  }

  @Test
  void itCountsTheEldestsOvertakesAndKnowsOfWaitersAside() {
    WaitList list = newList(AdmissionPolicy.mostlyLifo().withPatience(Duration.ZERO, 5));
    Waiter waiter = add(list, 1, Waiter.NO_DEADLINE);
    list.overtaken(2);
    assertEquals(3, list.overtakesLeft());
    assertFalse(list.hasWaitersAside());
    list.setAside(waiter);
    assertEquals(0, list.overtakesLeft());
    assertTrue(list.hasWaitersAside());
  }

  @Test
  void onlyAPolicyThatMostlyPutsNewcomersFirstReversesABatch() {
    assertTrue(newList(AdmissionPolicy.mostlyLifo()).reversesArrivals());
    assertTrue(newList(AdmissionPolicy.adaptiveLifo(Duration.ZERO)).reversesArrivals());
    assertFalse(newList(AdmissionPolicy.adaptiveLifo(Duration.ofNanos(1))).reversesArrivals());
    assertFalse(newList(AdmissionPolicy.lifo().withAppendProbability(0.5)).reversesArrivals());
  }
}
