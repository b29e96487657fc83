package dev.malthus.benchmarks.referee;

import dev.malthus.benchmarks.harness.Metric;
import dev.malthus.benchmarks.harness.Schedule;
import dev.malthus.benchmarks.rows.Row;
import dev.malthus.benchmarks.rows.Sweep;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.function.BiPredicate;

/** Runs the sides of each row in turn, each time in a new JVM, with progress on standard error. */
public record Referee(Jvm jvm, int rounds, Schedule schedule) {
  /** Rejects a race with no rounds. */
  public Referee {
    if (rounds < 1) {
      throw new IllegalArgumentException("rounds is " + rounds + "; use 1 or more");
    }
  }

  /** Races our side against the chosen peers of each row. */
  public Results race(List<Row> rows, BiPredicate<Row, String> chosen)
      throws IOException, InterruptedException {
    Results results = new Results();
    for (int index = 0; index < rows.size(); index++) {
      Row row = rows.get(index);
      List<String> sides =
          row.sides().stream()
              .filter(side -> side.equals(Row.OURS) || chosen.test(row, side))
              .toList();
      System.err.printf(Locale.ROOT, "[%d/%d] %s ", index + 1, rows.size(), row.name());
      List<String> order = new ArrayList<>(sides);
      for (int round = 0; round < rounds; round++) {
        for (String side : order) {
          results.addAll(jvm.measure(List.of(row), side, schedule));
          showProgress();
        }
        // Reversing the order cancels a steady drift in the machine's speed.
        Collections.reverse(order);
      }
      StringJoiner rates = new StringJoiner(", ", " ", "");
      for (String side : sides) {
        rates.add(side + " " + Metric.RATE.format(results.median(row, side, Metric.RATE)));
      }
      System.err.println(rates);
    }
    return results;
  }

  /** Runs each variant of each sweep over all its thread counts, in one JVM for each round. */
  public Results sweep(List<Sweep> sweeps) throws IOException, InterruptedException {
    Results results = new Results();
    for (int index = 0; index < sweeps.size(); index++) {
      Sweep sweep = sweeps.get(index);
      System.err.printf(Locale.ROOT, "[%d/%d] %s ", index + 1, sweeps.size(), sweep.title());
      // The first run only gets the contended paths compiled; its sample is dropped.
      List<Row> rows = new ArrayList<>(sweep.rows());
      rows.add(0, sweep.row(Sweep.WARM_UP_THREADS));
      for (int round = 0; round < rounds; round++) {
        for (String variant : sweep.variants().keySet()) {
          jvm.measure(rows, variant, schedule).samples().stream().skip(1).forEach(results::add);
          showProgress();
        }
      }
      System.err.println();
    }
    return results;
  }

  private static void showProgress() {
    System.err.print('.');
    System.err.flush();
  }
}
