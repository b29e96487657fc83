package dev.malthus.pools.internal.restriction;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class CensusTest {
  private static final int CHEAP = 1;
  private static final int OTHER = 2;

  private final Costs costs = new Costs();
  private final AtomicLong clock = new AtomicLong();
  private boolean computes = true;

  private final Probe.Watch watch =
      new Probe.Watch() {
        @Override
        public boolean wantsProcessor(long now) {
          return computes;
        }

        @Override
        public long cpuNanos() {
          return clock.get();
        }
      };

  private ObservedThread running;
  private final Census census = new Census(() -> watch, costs, new CpuClocks(2, () -> 0));

  @Test
  void aCheapKindPassesAnUnmeasuredTaskFromTheFirstSampleOn() {
    costs.record(CHEAP, 10_000, true);
    begin(OTHER, false);
    sample(0, 0);
    assertTrue(costs.isCheap(CHEAP));
  }

  @Test
  void aKindIsNotCheapAgainstTheGuessAtItsOwnCost() {
    begin(CHEAP, false);
    sample(0, 0);
    costs.record(CHEAP, 10_000, false);
    assertFalse(costs.isCheap(CHEAP));
  }

  @Test
  void aLastingTaskMakesOtherKindsCheapOnlyWhileItComputes() {
    costs.record(CHEAP, 10_000, true);
    costs.record(OTHER, 50_000_000, false);
    begin(OTHER, false);
    sample(0, 0);
    sample(1, 100);
    assertTrue(costs.isCheap(CHEAP));

    computes = false;
    sample(2, 200);
    sample(3, 300);
    assertFalse(costs.isCheap(CHEAP));
  }

  @Test
  void aDiscardedMeasurementLeavesTheCostAlone() {
    begin(OTHER, true);
    clock.addAndGet(SECONDS.toNanos(30));
    running.discardMeasurement();
    running.endTask();
    assertEquals(-1, costs.meanOr(OTHER, -1));
  }

  private void begin(int kind, boolean passed) {
    running = new ObservedThread(watch, costs, () -> true);
    running.beginTask(kind, passed);
  }

  private void sample(int second, long completed) {
    census.take(1, List.of(running), SECONDS.toNanos(second), 2, completed, 1);
    costs.costliestKind = census.costliestKind;
    costs.costliestNanos = census.costliestNanos;
  }
}
