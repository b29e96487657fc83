package dev.malthus.pools.internal.restriction;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import org.junit.jupiter.api.Test;

class CensusTest {
  @Test
  void aCheapKindPassesAnUnmeasuredTaskFromTheFirstSampleOn() {
    int cheap = 1;
    Costs costs = new Costs();
    costs.record(cheap, 10_000, true);
    ObservedThread running = CpuClocksTest.threadWithClock(() -> 0);
    running.beginTask(cheap + 1, false);

    Census census = new Census(() -> running.watch, costs, new CpuClocks(2, () -> 0));
    census.take(1, List.of(running), 0, 2, 0, 1);
    costs.costliestNanos = census.costliestNanos;
    assertTrue(costs.isCheap(cheap));
  }
}
