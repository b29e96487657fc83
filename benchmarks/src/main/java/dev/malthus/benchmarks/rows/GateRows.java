package dev.malthus.benchmarks.rows;

import static dev.malthus.benchmarks.contenders.Names.COMMONS;
import static dev.malthus.benchmarks.contenders.Names.HIKARI;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.contenders.Names.SEMAPHORE;
import static dev.malthus.benchmarks.driver.Metric.P99;
import static dev.malthus.benchmarks.driver.Metric.PROMPT;
import static dev.malthus.benchmarks.driver.Metric.REFUSED;

import dev.malthus.benchmarks.contenders.Gate;
import dev.malthus.benchmarks.driver.LoadThreads;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.services.GateLoad;
import dev.malthus.primitives.AdmissionPolicy;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** The rows of gates with timeouts: the semaphore, and the resource pool. */
final class GateRows {
  /** What a service that wants its answers within 50 ms would choose. */
  private static final Duration TOLERANCE = Duration.ofMillis(50);

  private static final Duration TIMEOUT = Duration.ofMillis(250);
  private static final Schedule LOOPING = new Schedule(0.3, 2);

  /** The warm-up lets the line grow to its steady length. */
  private static final Schedule ARRIVING = new Schedule(1, 2);

  private interface OurGate {
    Gate create(int size, Duration timeout, AdmissionPolicy policy);
  }

  private final String kind;
  private final OurGate ours;
  private final String[] peers;

  private GateRows(String kind, OurGate ours, String... peers) {
    this.kind = kind;
    this.ours = ours;
    this.peers = peers;
  }

  static List<Row> all() {
    return Stream.of(
            new GateRows("semaphore", Gate::semaphore, SEMAPHORE),
            new GateRows("pool", Gate::pool, SEMAPHORE, HIKARI, COMMONS))
        .flatMap(GateRows::rows)
        .toList();
  }

  private Stream<Row> rows() {
    AdmissionPolicy usual = AdmissionPolicy.mostlyLifo();
    return Stream.of(
        againstEach(
            REFUSED,
            1,
            row("threads", "200 threads, 10 permits held 5 ms, timeout 250 ms", LOOPING)
                .sides(
                    side ->
                        schedule ->
                            new GateLoad(gate(side, 10, TIMEOUT, usual), 10, 5)
                                .looping(200, LoadThreads::platform, 1, schedule),
                    peers)),
        againstEach(
            REFUSED,
            1,
            row("virtual", "2,000 virtual threads, 64 permits held 4 ms, timeout 1 s", LOOPING)
                .onVirtualThreads()
                .sides(
                    side ->
                        schedule ->
                            new GateLoad(gate(side, 64, Duration.ofSeconds(1), usual), 64, 4)
                                .looping(2000, LoadThreads.virtual(), 0, schedule),
                    peers)),
        againstEach(P99, 1.25, arriving(90)),
        againstEach(PROMPT, 5, arriving(110)),
        againstEach(PROMPT, 5, arriving(150)));
  }

  private Row againstEach(Metric metric, double bound, Row row) {
    for (String peer : peers) {
      row.target(metric, bound, peer);
    }
    return row;
  }

  private Row arriving(int percent) {
    String load = "Random calls at " + percent + "% of capacity, with adaptiveLifo";
    AdmissionPolicy policy = AdmissionPolicy.adaptiveLifo(TOLERANCE);
    return row(String.valueOf(percent), load, ARRIVING)
        .sides(
            side ->
                schedule ->
                    new GateLoad(gate(side, 8, TIMEOUT, policy), 8, 5)
                        .arriving(percent / 100.0, schedule),
            peers);
  }

  private Row row(String name, String load, Schedule schedule) {
    return new Row("gate/" + kind + "-" + name, load + ", at a " + kind, schedule)
        .withHeap(128)
        .onHugePages();
  }

  private Gate gate(String side, int size, Duration timeout, AdmissionPolicy policy) {
    return side.equals(OURS) ? ours.create(size, timeout, policy) : Gate.named(side, size, timeout);
  }
}
