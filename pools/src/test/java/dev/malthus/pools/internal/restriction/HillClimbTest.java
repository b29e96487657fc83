package dev.malthus.pools.internal.restriction;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class HillClimbTest {
  private static final int USUAL = 2;
  private static final int MOST_NEEDED = 32;

  @Test
  void aTrialEndsAtOnceIfTheAddedVirtualThreadsFindNoCarrier() {
    List<Integer> wanted = climbOnVirtualThreads(USUAL);
    assertTrue(wanted.contains(2 * USUAL), "no trial began");
    for (int step = 1; step < wanted.size(); step++) {
      assertEquals(USUAL, Math.min(wanted.get(step - 1), wanted.get(step)), "at step " + step);
    }
  }

  @Test
  void virtualThreadsThatShareTheCarriersGetAsManyAsPay() {
    List<Integer> wanted = climbOnVirtualThreads(MOST_NEEDED);
    assertTrue(wanted.get(wanted.size() - 1) >= MOST_NEEDED, wanted::toString);
  }

  @Test
  void aTrialStartsFromTheFewTasksOfAStandingBacklogAndNotFromThoseOfABurst() {
    LimitRules rules = new LimitRules();
    int base = LimitRules.baseLimit(USUAL);
    int limit = base;
    for (int step = 0; step < 250; step++) {
      long now = MILLISECONDS.toNanos(4L * step);
      limit =
          rules.next(
              new Sample(
                  now, USUAL, step, 50, 0, 0, limit, 0, 0, 0, 0, 0, Sample.UNREAD, 0, false, 0));
      assertTrue(limit <= base, limit + " at step " + step);
    }
  }

  /** Each task that is under way ends one in every step. Returns the number wanted at each. */
  private static List<Integer> climbOnVirtualThreads(int mostUnderWay) {
    HillClimb climb = new HillClimb();
    List<Integer> wanted = new ArrayList<>();
    int runnable = USUAL;
    long completed = 0;
    for (int step = 0; step < 1_000; step++) {
      int starting = Math.max(0, runnable - mostUnderWay);
      completed += runnable - starting;
      long now = MILLISECONDS.toNanos(4L * step);
      Sample sample =
          new Sample(
              now, USUAL, completed, 50, 0, 0, runnable, 0, 0, 0, 0, 0, 0, 0, true, starting);
      runnable = (int) climb.wanted(sample, USUAL, step == 0);
      wanted.add(runnable);
    }
    return wanted;
  }
}
