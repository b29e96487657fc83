package dev.malthus.benchmarks.rows;

import static dev.malthus.benchmarks.contenders.Names.BORROWERS_CREATE;
import static dev.malthus.benchmarks.contenders.Names.COMMONS;
import static dev.malthus.benchmarks.contenders.Names.HIKARI;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.recovery.Trouble;
import java.util.List;

/** The rows of a pool of connections whose load spikes, or whose database restarts. */
final class RecoveryRows {
  private RecoveryRows() {}

  static List<Row> all() {
    return List.of(
        row("burst", "32 calls at once", new Trouble(32, 0)),
        row("short-outage", "Down for half the timeout", new Trouble(0, 250)),
        row("long-outage", "Down for twice the timeout", new Trouble(0, 1_000)));
  }

  private static Row row(String name, String description, Trouble trouble) {
    return Row.paired(
            "recovery/" + name,
            description,
            side -> () -> trouble.start(side),
            HIKARI,
            COMMONS,
            BORROWERS_CREATE)
        .inSlicesOf(Trouble.USUAL_SECONDS)
        .withHeap(128)
        .target(Metric.REFUSED, 1, HIKARI);
  }
}
