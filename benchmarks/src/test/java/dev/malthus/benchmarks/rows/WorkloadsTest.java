package dev.malthus.benchmarks.rows;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.benchmarks.contenders.Channel;
import dev.malthus.benchmarks.contenders.Permits;
import dev.malthus.benchmarks.harness.Harness;
import dev.malthus.benchmarks.harness.Metric;
import dev.malthus.benchmarks.harness.Probe;
import dev.malthus.benchmarks.harness.Probing;
import dev.malthus.benchmarks.harness.Schedule;
import dev.malthus.benchmarks.harness.Workload;
import dev.malthus.benchmarks.workloads.Hold;
import dev.malthus.benchmarks.workloads.PermitLoop;
import dev.malthus.benchmarks.workloads.ProducerConsumer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class WorkloadsTest {
  private static final Schedule BRIEF = new Schedule(0, 0.003);

  /** Each workload and each contender once; other sizes of the same would only take time. */
  static Stream<Arguments> sides() {
    String everySide =
        "^(executor-(fan-out|trickle|sleep)|mutex-empty-32|queue-small-32|semaphore-.*|buffer-pool-32"
            + "|neighbour/resource-pool.*|memory/buffer-lease"
            + "|sweep/(randarray|producer-consumer|perl|pool-semaphore)-4)$";
    String oursOnly =
        "^(executor-burst|memory/queued-element|sweep/(ringwalker|delay-loop|keymap|lru-cache|pool-condition)-4)$";
    return Stream.of(
            rows(everySide)
                .flatMap(row -> row.sides().stream().map(side -> Arguments.of(row, side))),
            rows(oursOnly).map(row -> Arguments.of(row, Row.OURS)),
            rows("^memory/waiters").map(row -> Arguments.of(row, row.firstPeer())))
        .flatMap(sides -> sides);
  }

  private static Stream<Row> rows(String pattern) {
    return Catalogue.matching(Pattern.compile(pattern)).stream();
  }

  @ParameterizedTest(name = "{0}: {1}")
  @MethodSource("sides")
  void workloadRunsAndPassesItsOwnChecks(Row row, String side) throws Exception {
    Map<Metric, Double> figures =
        Harness.measure(row.workload(side), Math.min(row.threads(), 8), 1, Probing.SAMPLED, BRIEF);

    assertTrue(figures.get(Metric.RATE) > 0, figures::toString);
  }

  @Test
  void everyRowHasItsOwnNameAndStartsWithOursAndTargetsOnlyItsPeers() {
    List<Row> rows = rows("").toList();

    assertEquals(rows.size(), rows.stream().map(Row::name).distinct().count());
    for (Row row : rows) {
      assertEquals(Row.OURS, row.sides().get(0), row.name());
      for (Target target : row.targets()) {
        assertTrue(target.peer() == null || row.sides().contains(target.peer()), row.name());
      }
    }
  }

  @Test
  void aLostMessageFailsTheRun() throws Exception {
    Workload workload = new ProducerConsumer(Channel.of(new LinkedBlockingQueue<>()));
    workload.newActor().step(Probe.OFF);

    Exception failure =
        assertThrows(IllegalStateException.class, () -> workload.finish(new Workload.Totals(2, 0)));

    assertEquals("messages taken: expected 2, found 1", failure.getMessage());
  }

  @Test
  void aLostPermitFailsTheRun() throws Exception {
    Semaphore semaphore = new Semaphore(2);
    Workload workload =
        new PermitLoop(
            new Permits(semaphore::acquire, () -> {}, semaphore::availablePermits), Hold.EMPTY);
    workload.newActor().step(Probe.OFF);

    assertThrows(IllegalStateException.class, () -> workload.finish(new Workload.Totals(1, 0)));
  }
}
