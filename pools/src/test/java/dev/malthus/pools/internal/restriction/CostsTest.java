package dev.malthus.pools.internal.restriction;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CostsTest {
  private static final long CHEAP = 10_000;
  private static final long COSTLY = 20_000_000;

  private final Costs costs = new Costs();

  @Test
  void onlyAFewTasksOfANewKindPass() {
    assertEquals(
        Costs.TRIAL_PASSES,
        IntStream.range(0, 99).filter(i -> costs.mayPass(1, () -> true)).count());
  }

  @Test
  void callersThatMeetANewKindAtOnceShareItsTrialPasses() {
    List<Actor<Boolean>> callers = new ArrayList<>();
    synchronized (costs) {
      while (callers.size() < 3 * Costs.TRIAL_PASSES) {
        Actor<Boolean> caller = Actor.call("caller", () -> costs.mayPass(1, () -> true));
        Await.until(
            "it has found no entry", () -> caller.thread().getState() == Thread.State.BLOCKED);
        callers.add(caller);
      }
    }
    assertEquals(Costs.TRIAL_PASSES, callers.stream().filter(Actor::join).count());
  }

  @Test
  void aKindPassesOnlyWhatIsFarCostlierAndLosesItsPassWhenItTurnsCostly() {
    costs.record(1, CHEAP, true);
    costs.costliestNanos = 2 * CHEAP;
    assertFalse(costs.mayPass(1, () -> true));
    costs.costliestNanos = COSTLY;
    assertTrue(costs.mayPass(1, () -> true));
    costs.record(1, COSTLY, true);
    assertFalse(costs.mayPass(1, () -> true));
  }

  @Test
  void kindsThatShareAPlaceKeepTheirOwnCosts() {
    IntStream.range(0, 4).forEach(kind -> costs.record(kind << 16, kind, true));
    IntStream.range(0, 4).forEach(kind -> assertEquals(kind, costs.meanOr(kind << 16, -1)));
  }

  @Test
  void aBurstOfTasksIsMeasuredButAFloodOnlyAtTheUsualRate() {
    long later = System.nanoTime() + 1_000 * Costs.MEASURE_EVERY_NANOS;
    assertEquals(Costs.SAVED_MEASURES + 1, measuredAt(later));
    assertEquals(1, measuredAt(later + Costs.MEASURE_EVERY_NANOS));
  }

  private long measuredAt(long now) {
    return IntStream.range(0, 500).filter(task -> costs.isMeasureDue(now)).count();
  }

  @Test
  void theSpreadOutlastsABriefLullInTheCheapTasks() {
    IntStream.range(0, 10_000).forEach(i -> costs.record(1, i % 50 == 0 ? COSTLY : CHEAP, false));
    IntStream.range(0, 20).forEach(i -> costs.record(1, COSTLY, false));
    assertTrue(costs.spread() > 20, "spread " + costs.spread());
  }

  @Test
  void theSpreadFollowsTheMixAndLeavesOutTasksThatPassed() {
    IntStream.range(0, 1_000).forEach(i -> costs.record(1, i % 50 == 0 ? COSTLY : CHEAP, false));
    assertEquals(49, costs.spread(), 10);
    for (int task = 0; task < 7.5 * Costs.MEMORY_TASKS; task++) {
      costs.record(1, COSTLY, false);
      costs.record(2, CHEAP, true);
    }
    assertEquals(0, costs.spread(), 0.1);
  }
}
