package dev.malthus.benchmarks;

import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.driver.Metric.ALLOCATION;
import static dev.malthus.benchmarks.driver.Metric.CPU;
import static dev.malthus.benchmarks.driver.Metric.P99;
import static dev.malthus.benchmarks.driver.Metric.PROMPT;
import static dev.malthus.benchmarks.driver.Metric.RATE;
import static dev.malthus.benchmarks.driver.Metric.REFUSED;
import static dev.malthus.benchmarks.driver.Metric.RETAINED;
import static dev.malthus.benchmarks.driver.Metric.WORST_WAIT;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.referee.Referee;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Sample;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.rows.Row;
import java.io.IOException;
import java.util.ArrayList;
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
  private static final List<Metric> SHOWN =
      List.of(
          RATE,
          CPU,
          P99,
          WORST_WAIT,
          Metric.THREADS,
          ALLOCATION,
          RETAINED,
          REFUSED,
          PROMPT,
          Metric.LWSS,
          Metric.MTTR,
          Metric.GINI);

  @Mixin Selection selection = new Selection();

  @Option(names = "--rounds", description = "JVMs for each side. Default: ${DEFAULT-VALUE}.")
  int rounds = 5;

  @Option(names = "--seconds", description = "Measured time. Default: the row's own.")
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
    Referee referee = new Referee(List.of(selection.jvm()), rounds);
    Results results = new Results();
    for (Row row : rows) {
      Schedule schedule =
          new Schedule(
              warmUp == null ? row.schedule().warmUpSeconds() : warmUp,
              seconds == null ? row.schedule().measuredSeconds() : seconds);
      System.err.print(row + ": ");
      results.addAll(referee.race(row, selection::includes, schedule));
    }
    System.out.println();
    System.out.println(figures(rows, results));
    System.out.print(
        Verdict.table(rows.stream().flatMap(row -> Verdict.of(row, results).stream()).toList()));
    return 0;
  }

  /** Returns a line for each side that ran, and a column for each figure that any of them has. */
  private static Table figures(List<Row> rows, Results results) {
    List<Sample> samples = results.samples(rows);
    List<Metric> metrics =
        SHOWN.stream()
            .filter(metric -> samples.stream().anyMatch(run -> run.figures().containsKey(metric)))
            .toList();
    List<String> headings = new ArrayList<>(List.of("Row", "Side"));
    metrics.forEach(metric -> headings.add(metric.label()));
    headings.add("Malthus is");
    Table table = new Table(headings.toArray(String[]::new));
    for (Row row : rows) {
      for (String side : row.sideNames()) {
        if (results.runs(row, side) > 0) {
          List<String> cells = new ArrayList<>(List.of(side.equals(OURS) ? row.name() : "", side));
          metrics.forEach(metric -> cells.add(results.format(row, side, metric)));
          Verdict verdict = Verdict.against(side, row, results);
          cells.add(side.equals(OURS) ? "" : verdict.word() + ", " + verdict.ratioAndSpread());
          table.add(cells.toArray(String[]::new));
        }
      }
    }
    return table;
  }
}
