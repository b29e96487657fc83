package dev.malthus.benchmarks.referee;

import static dev.malthus.benchmarks.contenders.Names.CONTROL;
import static dev.malthus.benchmarks.contenders.Names.OURS;

import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.rows.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Predicate;

/**
 * Runs the sides of a row in turn, with progress on standard error. Each round has a new JVM for
 * each side. Those of a paired row are alive together and take turns in slices; others run one by
 * one.
 *
 * @param jvms a side runs on the first of these that can run it, or not at all
 */
public record Referee(List<Jvm> jvms, int rounds) {
  /** The sets of JVMs of a paired row, unless a command says otherwise. */
  public static final int SETS = 3;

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

  /**
   * Races the chosen sides of a row. A paired row always has ours, its first peer and the control.
   */
  public Results race(Row row, Predicate<String> chosen, Schedule schedule)
      throws IOException, InterruptedException {
    System.err.print(row.description() + " ");
    List<String> always = row.isPaired() ? List.of(OURS, row.firstPeer(), CONTROL) : List.of();
    List<String> sides =
        row.sidesAndControl().stream().filter(chosen.or(always::contains)).toList();
    Results results =
        row.isPaired() ? pair(row, sides, schedule) : inWholeRuns(row, sides, schedule);
    StringJoiner figures = new StringJoiner(", ", " ", "");
    for (String side : sides) {
      boolean ran = results.runs(row, side) > 0;
      figures.add(side + " " + (ran ? results.format(row, side, row.metric()) : "needs JDK 21"));
    }
    System.err.println(figures);
    return results;
  }

  private Results pair(Row row, List<String> sides, Schedule schedule) throws IOException {
    Results results = new Results();
    Jvm jvm = jvms.get(0);
    for (int round = 0; round < rounds; round++) {
      List<PairedJvm> set = new ArrayList<>();
      try {
        for (String side : sides) {
          set.add(new PairedJvm(jvm, row, side));
        }
        takeTurns(new ArrayList<>(set), schedule, row.slicesIn(schedule));
        for (PairedJvm side : set) {
          results.add(side.finish(schedule, jvm.setting()));
        }
      } finally {
        set.forEach(PairedJvm::close);
      }
      System.err.print('.');
    }
    return results;
  }

  private static void takeTurns(List<PairedJvm> order, Schedule schedule, int slices)
      throws IOException {
    Collections.shuffle(order);
    // No side warms up beside a JVM that is still starting.
    for (PairedJvm side : order) {
      side.ask(PairedSide.Request.START, 0);
    }
    for (PairedJvm side : order) {
      side.ask(PairedSide.Request.WARM_UP, schedule.warmUpNanos());
    }
    for (int slice = 0; slice < slices; slice++) {
      for (PairedJvm side : order) {
        side.slice(schedule.measuredNanos() / slices);
      }
      // A new order for each turn keeps any side from always following the same one.
      Collections.shuffle(order);
    }
  }

  private Results inWholeRuns(Row row, List<String> sides, Schedule schedule)
      throws IOException, InterruptedException {
    Results results = new Results();
    List<String> order = new ArrayList<>(sides);
    // Reversing the order each round, from a random start, cancels a drift in the machine's speed.
    Collections.shuffle(order);
    for (int round = 0; round < rounds; round++) {
      for (String side : order) {
        for (Jvm jvm : jvms) {
          if (jvm.hasVirtualThreads() || !row.needsVirtualThreads(side)) {
            results.add(jvm.measure(row, side, schedule));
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
