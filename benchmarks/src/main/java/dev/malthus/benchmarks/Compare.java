package dev.malthus.benchmarks;

import dev.malthus.benchmarks.harness.Metric;
import dev.malthus.benchmarks.harness.Schedule;
import dev.malthus.benchmarks.referee.Figures;
import dev.malthus.benchmarks.referee.Referee;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.rows.Row;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Races chosen rows and judges them against their targets. */
@Command(
    name = "Compare",
    description = "Races chosen rows, and judges them against their targets.")
public final class Compare implements Callable<Integer> {
  @Mixin Selection selection = new Selection();

  @Option(names = "--rounds", description = "JVMs for each side. Default: ${DEFAULT-VALUE}.")
  int rounds = 5;

  @Option(names = "--seconds", description = "Measured time. Default: ${DEFAULT-VALUE}.")
  double seconds = 1;

  @Option(names = "--warm-up", description = "Seconds before that. Default: ${DEFAULT-VALUE}.")
  double warmUp = 0.5;

  @Option(names = "--list", description = "Lists the rows and runs nothing.")
  boolean list;

  /** Runs the command; {@code --help} lists the options. */
  public static void main(String[] arguments) {
    Commands.exitAfter(new Compare(), arguments);
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    List<Row> rows = selection.rows();
    if (list) {
      Table table = new Table(List.of("Row", "Workload", "Sides"));
      rows.forEach(
          row -> table.add(List.of(row.name(), row.description(), String.join("; ", row.sides()))));
      System.out.print(table);
      return 0;
    }
    Results results =
        new Referee(selection.jvm(), rounds, new Schedule(warmUp, seconds))
            .race(rows, (row, peer) -> selection.includes(peer));
    System.out.println();
    System.out.println(
        Figures.table(
            rows,
            results,
            Metric.CPU,
            Metric.P99,
            Metric.WORST_WAIT,
            Metric.THREADS,
            Metric.ALLOCATION));
    System.out.print(Verdict.table(Verdict.of(rows, results)));
    return 0;
  }
}
