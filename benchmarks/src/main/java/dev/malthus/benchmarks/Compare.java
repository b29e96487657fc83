package dev.malthus.benchmarks;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.referee.Jvm;
import dev.malthus.benchmarks.referee.Referee;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Sample;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.report.RaceTables;
import dev.malthus.benchmarks.rows.Row;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Races chosen rows and judges them against their targets. */
@Command(
    name = "Compare",
    description = "Races chosen rows, and judges them against their targets.")
public final class Compare implements Callable<Integer> {

  @Mixin Selection selection = new Selection();

  @Option(names = "--rounds", description = "JVMs for each side. Default: 3, or 5 for whole runs.")
  @Nullable Integer rounds;

  @Option(names = "--seconds", description = "Measured time in each JVM. Default: the row's own.")
  @Nullable Double seconds;

  @Option(names = "--warm-up", description = "Seconds before that. Default: the row's own.")
  @Nullable Double warmUp;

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
      Table table = new Table("Row", "Load", "Sides");
      rows.forEach(
          row -> table.add(row.name(), row.description(), String.join("; ", row.sideNames())));
      System.out.print(table);
      return 0;
    }
    List<Jvm> jvms = List.of(selection.jvm());
    Results results = new Results();
    for (Row row : rows) {
      Schedule schedule =
          new Schedule(
              warmUp == null ? row.schedule().warmUpSeconds() : warmUp,
              seconds == null ? row.schedule().measuredSeconds() : seconds);
      Referee referee =
          new Referee(jvms, rounds != null ? rounds : row.isPaired() ? Referee.SETS : 5);
      System.err.print(row + ": ");
      results.addAll(referee.race(row, selection::includes, schedule));
    }
    System.out.println();
    System.out.println(RaceTables.figures(rows, results, measured(results.samples(rows))));
    System.out.print(RaceTables.otherPeers(rows, results));
    System.out.print(
        RaceTables.verdicts(
            rows.stream().flatMap(row -> Verdict.of(row, results).stream()).toList()));
    return 0;
  }

  /** Returns the figures that any run has. */
  private static List<Metric> measured(List<Sample> samples) {
    return Arrays.stream(Metric.values())
        .filter(metric -> samples.stream().anyMatch(run -> run.slices().containsKey(metric)))
        .toList();
  }
}
