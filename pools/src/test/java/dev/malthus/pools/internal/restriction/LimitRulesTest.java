package dev.malthus.pools.internal.restriction;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;

/** What the rules promise after any history at all, on any clock. */
@PropertyDefaults(tries = 300)
class LimitRulesTest {
  record Step(long gapNanos, int ended, int heldBack, int excused, int runnable, int blocked) {}

  record History(int processors, long origin, boolean onIo, List<Step> steps) {}

  @Provide
  Arbitrary<History> histories() {
    Arbitrary<Integer> counts =
        Arbitraries.oneOf(
            Arbitraries.integers().between(0, 3), Arbitraries.integers().between(0, 5_000));
    Arbitrary<Long> gaps =
        Arbitraries.of(0L, 1L, 1_000L, 4_000L, 100_000L, 500_000L, 5_000_000L)
            .map(MICROSECONDS::toNanos);
    Arbitrary<Step> steps =
        Combinators.combine(gaps, counts, counts, counts, counts, counts).as(Step::new);
    return Combinators.combine(
            Arbitraries.of(1, 2, 8, 64),
            Arbitraries.longs(),
            Arbitraries.of(false, true),
            steps.list().ofMaxSize(60))
        .as(History::new);
  }

  /** Takes the rules through a history, and checks the invariants at every sample. */
  private static final class Driver {
    final LimitRules rules = new LimitRules();
    final int processors;
    long now;
    long completed;
    boolean onIo;
    long oldestRunnableNanos;

    Driver(History history) {
      processors = history.processors();
      now = history.origin();
      onIo = history.onIo();
      history.steps().forEach(this::take);
    }

    int take(Step step) {
      now += step.gapNanos();
      completed += step.ended();
      Sample sample =
          new Sample(
              now,
              processors,
              completed,
              step.heldBack(),
              step.excused(),
              0,
              step.runnable(),
              step.blocked(),
              onIo ? step.blocked() : 0,
              0,
              oldestRunnableNanos,
              oldestRunnableNanos,
              Sample.UNREAD,
              0,
              false,
              0);
      int limit = rules.next(sample);
      String what = "limit " + limit + " after " + sample;
      assertTrue(limit >= step.excused() + processors, what);
      assertTrue(rules.pauseNanos() > 0 && rules.pauseNanos() <= MILLISECONDS.toNanos(5), what);
      if (step.heldBack() > 0 && step.runnable() < processors) {
        assertTrue(limit > sample.running(), what);
      }
      return limit;
    }

    /** Returns how long it takes until tasks that never end are all running. */
    long nanosToStart(int tasks, boolean seenBlocked) {
      long start = now;
      int running = Math.min(tasks, processors);
      while (running < tasks && now - start < SECONDS.toNanos(60)) {
        oldestRunnableNanos = seenBlocked ? 0 : now - start + rules.pauseNanos();
        int blocked = seenBlocked ? running : 0;
        Step step = new Step(rules.pauseNanos(), 0, tasks - running, 0, running - blocked, blocked);
        running = Math.max(running, Math.min(tasks, take(step)));
      }
      return now - start;
    }
  }

  @Property(seed = "1")
  void itNeverIdlesAProcessorWhileHoldingATaskBack(
      @ForAll("histories") History history, @ForAll @IntRange(max = 5_000) int blocked) {
    Driver driver = new Driver(history);
    int runnable = driver.processors - 1;
    int limit = driver.take(new Step(driver.rules.pauseNanos(), 0, 1, 0, runnable, blocked));
    assertTrue(limit > runnable + blocked);
  }

  @Property(seed = "2")
  void tasksThatBlockOnEachOtherAllStartWithinASecond(
      @ForAll("histories") History history, @ForAll @IntRange(min = 1, max = 10_000) int tasks) {
    long nanos = new Driver(history).nanosToStart(tasks, true);
    assertTrue(nanos <= SECONDS.toNanos(1), nanos + " ns");
  }

  /** These are tasks that spin, or that block unseen by the probe. */
  @Property(seed = "3")
  void tasksThatLookBusyAllStartOnceEachHasHadTheTimeForALongComputation(
      @ForAll("histories") History history, @ForAll @IntRange(min = 1, max = 800) int tasks) {
    long nanos = new Driver(history).nanosToStart(tasks, false);
    boolean few = tasks <= Stall.PROMPT_PER_PROCESSOR * history.processors();
    long patience = few ? 0 : Stall.PROMPT_PER_PROCESSOR * Stall.PATIENCE_NANOS;
    assertTrue(nanos <= patience + SECONDS.toNanos(5), nanos + " ns");
  }

  /** 40 tasks end between two samples, and 20 are blocked at any time. */
  private static int limitForBriefTasks(boolean onIo) {
    Driver driver = new Driver(new History(2, 0, onIo, List.of()));
    int limit = 22;
    for (int sample = 0; sample < 500; sample++) {
      limit = driver.take(new Step(MILLISECONDS.toNanos(4), 40, 100, 0, limit - 20, 20));
    }
    return limit;
  }

  @Example
  void briefTasksThatCallABackendHaveEnoughRunnableToLastUntilTheNextSample() {
    int runnable = limitForBriefTasks(true) - 20;
    assertTrue(runnable >= 16 && runnable <= 40, "runnable " + runnable);
  }

  @Example
  void briefTasksThatMayWaitForEachOtherAreKeptFew() {
    int runnable = limitForBriefTasks(false) - 20;
    assertTrue(runnable <= LimitRules.baseLimit(2), "runnable " + runnable);
  }

  @Property(seed = "4")
  void theLimitComesDownAfterABlockingPhase(
      @ForAll("histories") History history, @ForAll @IntRange(min = 64, max = 2_000) int tasks) {
    Driver driver = new Driver(history);
    long gap = MILLISECONDS.toNanos(4);
    int limit = 0;
    for (int sample = 0; sample < 200; sample++) {
      limit = driver.take(new Step(gap, tasks, 0, 0, 0, tasks));
    }
    assertTrue(limit >= tasks, "limit " + limit);
    // Every task now computes for one gap, so each processor ends one, and the limit admits more.
    int running = tasks;
    for (int sample = 0; sample < tasks / driver.processors + 500; sample++) {
      limit = driver.take(new Step(gap, driver.processors, 1, 0, running, 0));
      running = Math.max(running - driver.processors, Math.min(limit, tasks));
    }
    assertTrue(limit <= LimitRules.baseLimit(driver.processors), "limit " + limit);
  }
}
