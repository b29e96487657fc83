package dev.malthus.benchmarks.referee;

import static dev.malthus.benchmarks.contenders.Names.CONTROL;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.referee.SideMain.Request.FINISH;
import static dev.malthus.benchmarks.referee.SideMain.Request.SLICE;
import static dev.malthus.benchmarks.referee.SideMain.Request.START;
import static dev.malthus.benchmarks.referee.SideMain.Request.WARM_UP;

import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.rows.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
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
  public Results race(Row row, Predicate<String> chosen, Schedule schedule) throws IOException {
    System.err.print(row.description() + " ");
    List<String> always = row.isPaired() ? List.of(OURS, row.firstPeer(), CONTROL) : List.of();
    List<String> sides =
        row.sidesAndControl().stream().filter(chosen.or(always::contains)).toList();
    List<String> order = new ArrayList<>(sides);
    order.removeIf(side -> jvmFor(row, side).isEmpty());
    Collections.shuffle(order);
    Results results = new Results();
    for (int round = 0; round < rounds; round++) {
      for (List<String> together :
          row.isPaired() ? List.of(order) : order.stream().map(List::of).toList()) {
        takeTurns(row, together, schedule, results);
        System.err.print('.');
      }
      // For whole runs, this cancels a drift in the machine's speed.
      Collections.reverse(order);
    }
    StringJoiner figures = new StringJoiner(", ", " ", "");
    for (String side : sides) {
      boolean ran = results.runs(row, side) > 0;
      figures.add(side + " " + (ran ? results.format(row, side, row.metric()) : "needs JDK 21"));
    }
    System.err.println(figures);
    return results;
  }

  private Optional<Jvm> jvmFor(Row row, String side) {
    return jvms.stream().filter(jvm -> jvm.canRun(row, side)).findFirst();
  }

  private void takeTurns(Row row, List<String> sides, Schedule schedule, Results results)
      throws IOException {
    List<SideJvm> set = new ArrayList<>();
    try {
      for (String side : sides) {
        set.add(new SideJvm(jvmFor(row, side).orElseThrow(), row, side, schedule));
      }
      // No side warms up beside a JVM that is still starting.
      askInTurn(set, START);
      askInTurn(set, WARM_UP);
      for (int slice = 0; slice < row.slicesIn(schedule); slice++) {
        askInTurn(set, SLICE);
      }
      askInTurn(set, FINISH);
      for (SideJvm side : set) {
        results.add(side.sample());
      }
    } finally {
      set.forEach(SideJvm::close);
    }
  }

  /** A new order for each turn keeps any side from always following the same one. */
  private static void askInTurn(List<SideJvm> set, SideMain.Request request) throws IOException {
    Collections.shuffle(set);
    for (SideJvm side : set) {
      side.ask(request);
    }
  }
}
