package dev.malthus.benchmarks.rows;

import static dev.malthus.benchmarks.contenders.Names.CONTROL;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.driver.Metric.RATE;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.benchmarks.driver.LoadThreads;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.driver.SlicedTrial;
import dev.malthus.benchmarks.services.Crowd;
import dev.malthus.primitives.CrSemaphore;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class WorkloadsTest {
  private static final Schedule BRIEF = new Schedule(0, 0.003);

  /** Each kind of load once. */
  static Stream<Row> loads() {
    return Stream.concat(
        RealWorkRows.at(2).stream(),
        rows(
            "^(executor-(fan-out|trickle|built-1us|adaptive-ping-busy)|buffer-pool-32|queue-batches|gate/(semaphore-threads|pool-90)|sweep/(randarray|producer-consumer)-2)$"));
  }

  @ParameterizedTest
  @MethodSource("loads")
  void ourSideRunsAndPassesItsOwnChecks(Row row) throws Exception {
    assertRuns(row, OURS);
  }

  /** Each contender, and each of the paper's loads, once; other sizes would only take time. */
  static Stream<Row> contenders() {
    return Stream.concat(
        RealWorkRows.at(2).stream().filter(row -> row.name().endsWith("/json")),
        rows(
            "^(executor-fan-out|queue-small-32|semaphore-short-32|resource-pool-work-32|buffer-pool-waits-32|gate/pool-90|sweep/.*-2)$"));
  }

  @Tag("slow")
  @ParameterizedTest
  @MethodSource("contenders")
  void everySideRunsAndPassesItsOwnChecks(Row row) throws Exception {
    for (String side : row.sideNames()) {
      if (Runtime.version().feature() >= 21 || !row.needsVirtualThreads(side)) {
        assertRuns(row, side);
      }
    }
  }

  @Test
  void aServerBelowItsCapacityAnswersTheClientsThatHangUp() throws Exception {
    Map<Metric, Double> figures =
        Catalogue.named("overload/connections-90").trial(OURS).measure(new Schedule(0.3, 0.1));
    assertTrue(figures.get(Metric.SERVED) > 0, figures::toString);
  }

  @Test
  void aCrowdWithMixedRequestsIsServedToTheLastWaiter() throws Exception {
    CrSemaphore semaphore = new CrSemaphore(0);

    assertTrue(Crowd.at(semaphore).measure(10, 3, LoadThreads::platform, BRIEF).get(RATE) > 0);

    assertEquals(0, semaphore.availablePermits() + semaphore.getQueueLength());
  }

  @Test
  void everyRowHasItsOwnNameAndStartsWithOursAndTargetsOnlyItsPeers() {
    List<Row> rows = Stream.concat(rows(""), rows("^grid/")).toList();

    assertEquals(360, rows("^grid/").count());
    assertEquals(rows.size(), rows.stream().map(Row::name).distinct().count());
    for (Row row : rows) {
      assertEquals(OURS, row.sideNames().get(0), row.name());
      for (Target target : row.targets()) {
        assertTrue(row.sideNames().containsAll(target.peers()), row.name());
      }
    }
  }

  @Test
  void everyTargetIsPaired() {
    for (Row row : Section.TARGETS.rows()) {
      assertTrue(row.isPaired() && row.trial(CONTROL) instanceof SlicedTrial, row.name());
    }
  }

  private static Stream<Row> rows(String pattern) {
    return Catalogue.matching(Pattern.compile(pattern)).stream();
  }

  private static void assertRuns(Row row, String side) throws Exception {
    Map<Metric, Double> figures = row.trial(side).measure(BRIEF);
    assertTrue(figures.get(RATE) > 0, side + ": " + figures);
  }
}
