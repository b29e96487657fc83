package dev.malthus.benchmarks;

import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.referee.Referee;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.report.GridRule;
import dev.malthus.benchmarks.report.RaceTables;
import dev.malthus.benchmarks.report.Renderer;
import dev.malthus.benchmarks.rows.Cell;
import dev.malthus.benchmarks.rows.Row;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Measures cells of the grid, and judges them by its rule. */
@Command(
    name = "Grid",
    description = {
      "Pairs Malthus with the JDK in each cell, and judges the cells by the grid's rule.",
      "It goes on from what the data file holds, so it can be stopped, or run in parts."
    })
public final class Grid implements Callable<Integer> {
  @Option(names = "--primitives", split = ",", description = "Of: ${COMPLETION-CANDIDATES}.")
  List<Cell.Primitive> primitives = List.of(Cell.Primitive.values());

  @Option(
      names = "--work",
      split = ",",
      description = "Microseconds, of 0, 0.1, 1 and 10. Default: all but 0.")
  @Nullable List<String> work;

  @Option(names = "--threads", split = ",", description = "Of 1, 2, 8, 32 and 256. Default: 2,32.")
  @Nullable List<Integer> threads;

  @Option(
      names = "--processors",
      split = ",",
      description = "Of 2 and 1. Default: 2, and a few cells on 1.")
  @Nullable List<Integer> processors;

  @Option(names = "--quick", description = "For tuning: uses no data file.")
  boolean quick;

  @Option(
      names = "--rounds",
      description = "Sets of JVMs for every cell. Default: 3, or 1 with --quick.")
  @Nullable Integer rounds;

  @Option(names = "--again", description = "Forgets the data file's runs of the chosen cells.")
  boolean again;

  @Option(names = "--minutes", description = "Starts no more cells after this time.")
  double minutes = Double.POSITIVE_INFINITY;

  @Option(
      names = "--seconds",
      description = "Measured time in each JVM. Default: ${DEFAULT-VALUE}.")
  double seconds = Row.PAIRED.measuredSeconds();

  @Option(names = "--warm-up", description = "Seconds before that. Default: ${DEFAULT-VALUE}.")
  double warmUp = Row.PAIRED.warmUpSeconds();

  @Option(names = "--data", paramLabel = "FILE", description = "Default: ${DEFAULT-VALUE}.")
  Path data = Report.DATA_FOLDER.resolve(Renderer.GRID_FILE);

  @Mixin JvmOptions jvm = new JvmOptions();

  /** Runs the command; {@code --help} lists the options. */
  public static void main(String[] arguments) {
    Commands.exitAfter(new Grid(), arguments);
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    long start = System.nanoTime();
    List<Cell> cells =
        chosenCells().stream()
            .filter(cell -> cell.processors() <= Runtime.getRuntime().availableProcessors())
            .toList();
    List<Row> rows = cells.stream().map(Cell::row).toList();
    Schedule schedule = new Schedule(warmUp, seconds);
    Referee referee =
        new Referee(List.of(jvm.jvm()), rounds != null ? rounds : quick ? 1 : Referee.SETS);
    Results results = quick ? new Results() : Results.read(data);
    if (again) {
      results.forget(rows);
    }
    for (Row row : due(rows, results, referee.rounds())) {
      if (System.nanoTime() - start < minutes * 60e9) {
        results.replaceWith(referee.race(row, side -> true, schedule));
        if (!quick) {
          results.write(data);
        }
      }
    }
    System.out.println("\n" + RaceTables.rates(rows, results));
    System.out.println(ratios(cells, results));
    System.out.print(GridRule.judge(cells, results));
    return 0;
  }

  /** Returns the default grid, or with any of its three axes given, every cell at those values. */
  List<Cell> chosenCells() {
    Stream<Cell> cells = Cell.all().stream().filter(cell -> primitives.contains(cell.primitive()));
    if (work == null && threads == null && processors == null) {
      return cells.filter(Cell::isDefault).toList();
    }
    List<String> amounts = axis("work", work, Cell.DEFAULT_WORK, Cell.WORK);
    List<Integer> sizes = axis("threads", threads, Cell.DEFAULT_THREADS, Cell.THREADS);
    List<Integer> cpus = axis("processors", processors, Cell.DEFAULT_PROCESSORS, Cell.PROCESSORS);
    return cells
        .filter(
            cell ->
                amounts.contains(cell.work())
                    && sizes.contains(cell.threads())
                    && cpus.contains(cell.processors()))
        .toList();
  }

  private static <T> List<T> axis(
      String name, @Nullable List<T> given, List<T> usual, List<T> all) {
    if (given != null && !all.containsAll(given)) {
      throw new IllegalArgumentException("the grid has " + name + " " + all + ", not " + given);
    }
    return given == null ? usual : given;
  }

  /** Returns the rows that have any other number of runs. A ratio never decides what is run. */
  static List<Row> due(List<Row> rows, Results results, int rounds) {
    return rows.stream().filter(row -> results.runs(row, OURS) != rounds).toList();
  }

  private static Table ratios(List<Cell> cells, Results results) {
    Table table = new Table("Cell", "Malthus", "No gate", "Peer", "Ratio (range)", "Control");
    for (Cell cell : cells) {
      for (Verdict verdict : Verdict.of(cell.row(), results)) {
        table.add(
            verdict.row().description(),
            verdict.figureOf(OURS),
            RATE.format(cell.rateWithNoGate()),
            Objects.requireNonNull(verdict.peer()),
            verdict.comparison() + (verdict.isMet() ? "" : " LOW"),
            verdict.control().toString());
      }
    }
    return table;
  }
}
