package dev.malthus.benchmarks.report;

import static dev.malthus.benchmarks.contenders.Names.NO_GATE;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.driver.Metric.RATE;
import static dev.malthus.benchmarks.driver.Metric.WORST_WAIT;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Sample;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.rows.Cell;
import dev.malthus.benchmarks.rows.RealWorkRows;
import dev.malthus.benchmarks.rows.Row;
import dev.malthus.benchmarks.rows.Section;
import dev.malthus.benchmarks.rows.Sweep;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;

/** Writes the data files into the pages. A part that has no data keeps what its page has. */
public final class Renderer {
  public static final String GRID_FILE = "grid.tsv";
  public static final String SIMULATION_FILE = "simulation.txt";

  /** The page on the paper's benchmarks, which lies beside the performance page. */
  private static final String PAPER_PAGE = "paper.md";

  private final Path dataFolder;
  private final Page page;
  private final List<String> misses = new ArrayList<>();
  private int judged;

  /** Reads the performance page. */
  public Renderer(Path dataFolder, Path page) throws IOException {
    this.dataFolder = dataFolder;
    this.page = new Page(page);
  }

  /** Renders everything that has data, and saves the pages. */
  public void render() throws IOException {
    realWork();
    targets();
    grid();
    if (judged > 0) {
      String count = (judged - misses.size()) + " of the " + judged + " targets measured are met.";
      page.replace(
          "misses",
          count
              + (misses.isEmpty() ? "" : " These are missed: " + String.join("; ", misses) + "."));
    }
    page.save();
    if (Files.exists(page.beside(PAPER_PAGE))) {
      paper(new Page(page.beside(PAPER_PAGE)));
    }
  }

  private void realWork() throws IOException {
    Results results = Results.read(Section.REAL_WORK.fileIn(dataFolder));
    List<Row> rows = RealWorkRows.at(RealWorkRows.USUAL_THREADS);
    if (!judge(rows, results).isEmpty()) {
      String plot =
          plot(
              "real-work",
              "The adaptive pool against newFixedThreadPool: 200 threads, 200 clients",
              rows,
              results);
      page.replace(
          "real-work",
          plot
              + RealWorkTable.of(results)
              + "\n"
              + caption(results.samples(Section.REAL_WORK.rows())));
    }
  }

  /** Renders the one table of targets. */
  private void targets() throws IOException {
    List<Verdict> verdicts = new ArrayList<>();
    List<Sample> samples = new ArrayList<>();
    String plot = "";
    StringJoiner limits = new StringJoiner("; ", " With no gate at all: ", ".").setEmptyValue("");
    for (Section section : List.of(Section.TARGETS, Section.GATES, Section.MEMORY)) {
      Results results = Results.read(section.fileIn(dataFolder));
      List<Row> rows = section.rows();
      verdicts.addAll(judge(rows, results));
      samples.addAll(results.samples(rows));
      if (section == Section.TARGETS && !verdicts.isEmpty()) {
        plot =
            plot(
                "ratios",
                "The primitives and the fixed pool against the JDK's classes",
                rows,
                results);
      }
      rows.stream()
          .filter(row -> results.runs(row, NO_GATE) > 0)
          .forEach(
              row -> limits.add(row.description() + ", " + results.format(row, NO_GATE, RATE)));
    }
    if (!verdicts.isEmpty()) {
      page.replace(
          "targets",
          plot
              + Verdict.table(verdicts)
              + "\n"
              + caption(samples)
              + limits
              + summary(Section.TARGETS_OTHER_JDK, "On a second JDK")
              + summary(Section.NEIGHBOURS, "On neighbouring loads"));
    }
  }

  /** Sums up in a paragraph a section that has no table. */
  private String summary(Section section, String opening) throws IOException {
    Results results = Results.read(section.fileIn(dataFolder));
    List<Row> rows = section.rows();
    List<Verdict> all = rows.stream().flatMap(row -> Verdict.of(row, results).stream()).toList();
    List<String> missed =
        all.stream().filter(verdict -> !verdict.isMet()).map(Renderer::describe).toList();
    return all.isEmpty()
        ? ""
        : ("\n\n"
                + opening
                + ", "
                + (all.size() - missed.size())
                + " of "
                + all.size()
                + " targets are met")
            + (missed.isEmpty() ? ". " : ". Missed: " + String.join("; ", missed) + ". ")
            + caption(results.samples(rows));
  }

  private void grid() throws IOException {
    Results results = Results.read(dataFolder.resolve(GRID_FILE));
    List<Sample> samples = results.samples(Cell.all().stream().map(Cell::row).toList());
    Table table =
        new Table(
            "Primitive",
            "Cells run",
            "Median ratio",
            "Below 0.95",
            "Of those, run 3 times or more",
            "Worst cell");
    for (Cell.Primitive primitive : Cell.Primitive.values()) {
      List<Verdict> cells =
          Cell.all().stream()
              .filter(cell -> cell.primitive() == primitive)
              .flatMap(cell -> Verdict.of(cell.row(), results).stream())
              .sorted(Comparator.comparingDouble(Verdict::ratio))
              .toList();
      List<Verdict> low = cells.stream().filter(cell -> !cell.isMet()).toList();
      if (!cells.isEmpty()) {
        Verdict worst = cells.get(0);
        table.add(
            primitive.toString(),
            "" + cells.size(),
            Verdict.brief(cells.get((cells.size() - 1) / 2).ratio()),
            "" + low.size(),
            "" + low.stream().filter(cell -> cell.rounds() >= 3).count(),
            worst.ratioAndSpread() + " at " + worst.row().description().split(", ", 2)[1]);
      }
    }
    if (!samples.isEmpty()) {
      page.replace("grid", table + "\n" + caption(samples));
    }
  }

  private void paper(Page paper) throws IOException {
    Results results = Results.read(Section.SWEEPS.fileIn(dataFolder));
    List<Sweep> sweeps =
        Sweep.all().stream().filter(sweep -> !results.samples(sweep.rows()).isEmpty()).toList();
    if (!sweeps.isEmpty()) {
      List<Metric> metrics = List.of(RATE, WORST_WAIT, Metric.LWSS, Metric.MTTR, Metric.GINI);
      Table table =
          new Table("At 32 threads", "Variant", "Rate", "Worst wait", "LWSS", "MTTR", "Gini");
      for (Sweep sweep : sweeps) {
        Row row = sweep.row(Sweep.DETAILED_THREADS);
        for (String side : row.sideNames()) {
          List<String> cells =
              new ArrayList<>(List.of(side.equals(OURS) ? sweep.title() : "", side));
          metrics.forEach(metric -> cells.add(results.format(row, side, metric)));
          table.add(cells.toArray(String[]::new));
        }
      }
      String plot =
          paper.plot(
              "paper",
              "The rate of each variant as the threads multiply",
              Plots.sweeps(sweeps, results));
      paper.replace(
          "sweeps", plot + table + "\n" + caption(results.samples(Section.SWEEPS.rows())));
    }
    if (Files.exists(dataFolder.resolve(SIMULATION_FILE))) {
      paper.replace("simulation", Files.readString(dataFolder.resolve(SIMULATION_FILE)));
    }
    paper.save();
  }

  /** Judges the rows, and notes the misses. */
  private List<Verdict> judge(List<Row> rows, Results results) {
    List<Verdict> verdicts =
        rows.stream().flatMap(row -> Verdict.of(row, results).stream()).toList();
    judged += verdicts.size();
    verdicts.stream()
        .filter(verdict -> !verdict.isMet())
        .map(Renderer::describe)
        .forEach(misses::add);
    return verdicts;
  }

  private static String describe(Verdict miss) {
    String figure =
        miss.peer() == null
            ? miss.figureOf(OURS)
            : Verdict.brief(miss.ratio()) + " of " + miss.peer();
    return "`" + miss.row().name() + "`, " + miss.target().metric().label() + " " + figure;
  }

  private String plot(String name, String title, List<Row> rows, Results results)
      throws IOException {
    List<Verdict> bars =
        rows.stream()
            .filter(row -> results.runs(row, OURS) > 0 && results.runs(row, row.firstPeer()) > 0)
            .map(row -> Verdict.against(row.firstPeer(), row, results))
            .filter(verdict -> verdict.target().metric() == RATE)
            .toList();
    return bars.isEmpty() ? "" : page.plot(name, title, Plots.ratios(title, bars));
  }

  /** Says where some runs were made, and how long and how many they were. */
  private static String caption(List<Sample> samples) {
    Collection<Long> runs =
        samples.stream()
            .collect(
                Collectors.groupingBy(run -> List.of(run.row(), run.side()), Collectors.counting()))
            .values();
    return ("JDK " + distinct(samples, run -> run.setting().jdk()))
        + ("; " + distinct(samples, run -> run.setting().machine()))
        + ("; " + distinct(samples, run -> run.setting().date()))
        + (". Runs of each side: " + range(runs, Long::doubleValue))
        + (", of " + range(samples, run -> run.schedule().measuredSeconds()))
        + (" s after " + range(samples, run -> run.schedule().warmUpSeconds()) + " s of warm-up.");
  }

  private static String distinct(List<Sample> samples, Function<Sample, String> part) {
    return samples.stream().map(part).distinct().sorted().collect(Collectors.joining(" and "));
  }

  private static <T> String range(Collection<T> items, ToDoubleFunction<T> value) {
    DoubleSummaryStatistics range = items.stream().mapToDouble(value).summaryStatistics();
    return Metric.rounded(range.getMin())
        + (range.getMin() < range.getMax() ? " to " + Metric.rounded(range.getMax()) : "");
  }
}
