package dev.malthus.benchmarks;

import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.referee.Referee;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.report.Renderer;
import dev.malthus.benchmarks.rows.Cell;
import dev.malthus.benchmarks.rows.Row;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** Measures the grid, and prints the cells in which Malthus is below 0.95 of the JDK. */
@Command(
    name = "Grid",
    description = {
      "Runs each cell once, then runs the cells below 0.95 of the JDK again, and prints those that stay there.",
      "It goes on from what the data file holds, so it can be stopped, or run in parts."
    })
public final class Grid implements Callable<Integer> {
  /** A cell below the target is confirmed as a loss after this many runs of each side. */
  private static final int CONFIRMING_ROUNDS = 5;

  @Option(names = "--primitives", split = ",", description = "Of: ${COMPLETION-CANDIDATES}.")
  List<Cell.Primitive> primitives = List.of(Cell.Primitive.values());

  @Option(names = "--work", split = ",", description = "Microseconds, of: ${DEFAULT-VALUE}.")
  List<String> work = Cell.WORK;

  @Option(names = "--threads", split = ",", description = "Of: ${DEFAULT-VALUE}.")
  List<Integer> threads = Cell.THREADS;

  @Option(names = "--processors", split = ",", description = "Of: ${DEFAULT-VALUE}.")
  List<Integer> processors = Cell.PROCESSORS;

  @Option(names = "--quick", description = "For tuning: prints every cell, and uses no data file.")
  boolean quick;

  @Option(
      names = "--rounds",
      description = "Runs of a losing cell; default 5. With --quick, of every cell; default 1.")
  @Nullable Integer rounds;

  @Option(names = "--again", description = "Forgets the data file's runs of the chosen cells.")
  boolean again;

  @Option(names = "--minutes", description = "Starts no more JVMs after this time.")
  double minutes = Double.POSITIVE_INFINITY;

  @Option(names = "--seconds", description = "Measured time. Default: ${DEFAULT-VALUE}.")
  double seconds = Cell.SCHEDULE.measuredSeconds();

  @Option(names = "--warm-up", description = "Seconds before that. Default: ${DEFAULT-VALUE}.")
  double warmUp = Cell.SCHEDULE.warmUpSeconds();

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
    List<Cell> cells = chosenCells();
    Schedule schedule = new Schedule(warmUp, seconds);
    int lastRound = Referee.checkRounds(rounds != null ? rounds : quick ? 1 : CONFIRMING_ROUNDS);
    Referee referee = new Referee(List.of(jvm.jvm()), 1);
    Results results = quick ? new Results() : Results.read(data);
    if (again) {
      results.forget(cells.stream().map(Cell::row).toList());
    }
    for (int round = 1; round <= lastRound; round++) {
      for (List<Cell> batch : due(cells, results, round)) {
        if (System.nanoTime() - start < minutes * 60e9) {
          List<Row> rows =
              Stream.concat(Stream.of(batch.get(0).warmUp()), batch.stream())
                  .map(Cell::row)
                  .toList();
          results.addAll(referee.race(rows, side -> true, schedule, 1));
          if (!quick) {
            results.write(data);
          }
        }
      }
    }
    System.err.println();
    print(cells, results);
    return 0;
  }

  private List<Cell> chosenCells() {
    if (!Cell.WORK.containsAll(work)
        || !Cell.THREADS.containsAll(threads)
        || !Cell.PROCESSORS.containsAll(processors)) {
      throw new IllegalArgumentException(
          "the grid has work "
              + Cell.WORK
              + ", threads "
              + Cell.THREADS
              + " and processors "
              + Cell.PROCESSORS);
    }
    return Cell.all().stream()
        .filter(cell -> primitives.contains(cell.primitive()) && work.contains(cell.work()))
        .filter(cell -> threads.contains(cell.threads()) && processors.contains(cell.processors()))
        .filter(cell -> cell.processors() <= Runtime.getRuntime().availableProcessors())
        .toList();
  }

  /** Returns the cells that need a run in a round, worst first, grouped to share their JVMs. */
  Collection<List<Cell>> due(List<Cell> cells, Results results, int round) {
    return cells.stream()
        .filter(cell -> results.runs(cell.row(), OURS) < round)
        .filter(cell -> quick || ratio(cell, results) < Row.LEVEL)
        .sorted(Comparator.comparingDouble(cell -> ratio(cell, results)))
        .collect(Collectors.groupingBy(Cell::warmUp, LinkedHashMap::new, Collectors.toList()))
        .values();
  }

  /** A cell that has not been run counts as the worst of all. */
  private static double ratio(Cell cell, Results results) {
    return Verdict.of(cell.row(), results).stream().mapToDouble(Verdict::ratio).findAny().orElse(0);
  }

  private void print(List<Cell> cells, Results results) {
    Table table =
        new Table("Cell", "Malthus", "Peer", "Peer's", "No gate", "Ratio (spread)", "Runs");
    int measured = 0;
    int losing = 0;
    for (Cell cell : cells) {
      for (Verdict verdict : Verdict.of(cell.row(), results)) {
        measured++;
        losing += verdict.isMet() ? 0 : 1;
        if (quick || !verdict.isMet()) {
          String peer = Objects.requireNonNull(verdict.peer());
          table.add(
              verdict.row().description(),
              verdict.figureOf(OURS),
              peer,
              verdict.figureOf(peer),
              RATE.format(cell.rateWithNoGate()),
              verdict.ratioAndSpread() + (verdict.isMet() ? "" : " LOW"),
              String.valueOf(verdict.rounds()));
        }
      }
    }
    System.out.print(quick || losing > 0 ? table : "");
    System.out.println(
        measured
            + " of "
            + cells.size()
            + " cells have been run, and "
            + losing
            + " are below 0.95.");
  }
}
