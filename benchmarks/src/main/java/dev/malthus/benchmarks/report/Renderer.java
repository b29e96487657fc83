package dev.malthus.benchmarks.report;

import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.referee.Ratio;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Sample;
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
import java.util.List;
import java.util.function.BiFunction;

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
    plain(
        Section.MIXED_WORK,
        (rows, results) ->
            RaceTables.verdicts(
                    rows.stream().flatMap(row -> Verdict.of(row, results).stream()).toList())
                .toString());
    targets();
    plain(Section.GATES, Tables::gates);
    plain(Section.MEMORY, Tables::memory);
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
              + Caption.of(results.samples(Section.REAL_WORK.rows())));
    }
  }

  private void targets() throws IOException {
    Results results = Results.read(Section.TARGETS.fileIn(dataFolder));
    List<Row> rows = Section.TARGETS.rows();
    List<Verdict> verdicts = judge(rows, results);

    if (!verdicts.isEmpty()) {
      page.replace(
          "targets",
          plot(
                  "ratios",
                  "The primitives and the thread pools against the JDK's classes",
                  rows,
                  results)
              + (RaceTables.verdicts(verdicts) + "\n" + RaceTables.otherPeers(rows, results))
              + (RaceTables.rates(rows, results) + "\n" + Caption.of(results.samples(rows)))
              + summary(Section.TARGETS_OTHER_JDK, "On a second JDK")
              + summary(Section.NEIGHBOURS, "On neighbouring loads"));
    }
  }

  private void plain(Section section, BiFunction<List<Row>, Results, String> text)
      throws IOException {
    Results results = Results.read(section.fileIn(dataFolder));
    List<Row> rows = section.rows();
    if (!judge(rows, results).isEmpty()) {
      page.replace(
          section.toString(), text.apply(rows, results) + "\n" + Caption.of(results.samples(rows)));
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
            + Caption.of(results.samples(rows));
  }

  private void grid() throws IOException {
    Results results = Results.read(dataFolder.resolve(GRID_FILE));
    List<Cell> cells = Cell.all().stream().filter(Cell::isDefault).toList();
    List<Sample> samples = results.samples(cells.stream().map(Cell::row).toList());
    if (!samples.isEmpty()) {
      page.replace("grid", GridRule.judge(cells, results) + "\n" + Caption.of(samples));
    }
  }

  private void paper(Page paper) throws IOException {
    Results results = Results.read(Section.SWEEPS.fileIn(dataFolder));
    List<Sweep> sweeps =
        Sweep.all().stream().filter(sweep -> !results.samples(sweep.rows()).isEmpty()).toList();
    if (!sweeps.isEmpty()) {
      String plot =
          paper.plot(
              "paper",
              "The rate of each variant as the threads multiply",
              Plots.sweeps(sweeps, results));
      paper.replace(
          "sweeps",
          plot
              + Tables.sweeps(sweeps, results)
              + "\n"
              + Caption.of(results.samples(Section.SWEEPS.rows())));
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
            : Ratio.brief(miss.ratio()) + " of " + miss.peer();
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
}
