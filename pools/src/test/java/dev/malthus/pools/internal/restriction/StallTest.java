package dev.malthus.pools.internal.restriction;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.Test;

/** How long tasks may compute before they are taken for spinning. */
class StallTest {
  @Test
  void tasksThatHavePassedTakeTheirShareOfThePatience() {
    Stall stall = new Stall();
    long step = MILLISECONDS.toNanos(10);
    long patience = Stall.PATIENCE_NANOS * (12 + 2) / 2;
    long most = 0;
    for (long now = 0; now < patience + 100 * step; now += step) {
      Sample sample = new Sample(now, 2, 0, 80, 0, 0, 12, 0, 0, 2, now, now, 0, 0, false, 0);
      most = Math.max(most, stall.limit(sample, 2, false, now == 0));
      assertTrue(now >= patience || most <= 12, "at " + now);
    }
    assertEquals(24, most);
  }
}
