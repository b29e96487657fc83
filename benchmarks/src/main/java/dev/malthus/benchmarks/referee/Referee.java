package dev.malthus.benchmarks.referee;

import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.rows.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Predicate;

/**
 * Runs the sides of a row in turn, each time in a new JVM, with progress on standard error.
 *
 * @param jvms a side runs on the first of these that can run it, or not at all
 */
public record Referee(List<Jvm> jvms, int rounds) {
  /** Rejects a race with no rounds. */
  public Referee {
    checkRounds(rounds);
  }

  /** Returns a number of rounds, or throws if it is not positive. */
  public static int checkRounds(int rounds) {
    if (rounds < 1) {
      throw new IllegalArgumentException("rounds is " + rounds + "; use 1 or more");
    }
    return rounds;
  }

  /** Races the chosen sides of a row. */
  public Results race(Row row, Predicate<String> chosen, Schedule schedule)
      throws IOException, InterruptedException {
    System.err.print(row.description() + " ");
    Results results = race(List.of(row), chosen, schedule, 0);
    StringJoiner figures = new StringJoiner(", ", " ", "");
    Metric metric = row.targets().isEmpty() ? RATE : row.targets().get(0).metric();
    for (String side : row.sideNames().stream().filter(chosen).toList()) {
      boolean ran = results.runs(row, side) > 0;
      figures.add(side + " " + (ran ? results.format(row, side, metric) : "needs JDK 21"));
    }
    System.err.println(figures);
    return results;
  }

  /**
   * Races rows that differ only in size, with one JVM for all the rows of a side. This saves
   * starting and compiling afresh for each. The first rows only warm up, and are dropped.
   */
  public Results race(List<Row> rows, Predicate<String> chosen, Schedule schedule, int dropped)
      throws IOException, InterruptedException {
    Row first = rows.get(0);
    Results results = new Results();
    List<String> order = new ArrayList<>(first.sideNames().stream().filter(chosen).toList());
    // Reversing the order each round, from a random start, cancels a drift in the machine's speed.
    Collections.shuffle(order);
    for (int round = 0; round < rounds; round++) {
      for (String side : order) {
        for (Jvm jvm : jvms) {
          if (jvm.hasVirtualThreads() || !first.needsVirtualThreads(side)) {
            jvm.measure(rows, side, schedule).stream().skip(dropped).forEach(results::add);
            System.err.print('.');
            break;
          }
        }
      }
      Collections.reverse(order);
    }
    return results;
  }
}
