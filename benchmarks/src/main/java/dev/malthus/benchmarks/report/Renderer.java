package dev.malthus.benchmarks.report;

import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.driver.Metric.CPU;
import static dev.malthus.benchmarks.driver.Metric.DEAD;
import static dev.malthus.benchmarks.driver.Metric.LWSS;
import static dev.malthus.benchmarks.driver.Metric.OPENED;
import static dev.malthus.benchmarks.driver.Metric.P99;
import static dev.malthus.benchmarks.driver.Metric.RATE;
import static dev.malthus.benchmarks.driver.Metric.RECOVERY;
import static dev.malthus.benchmarks.driver.Metric.REFUSED;
import static dev.malthus.benchmarks.driver.Metric.WORST_WAIT;

import dev.malthus.benchmarks.referee.Ratio;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.rows.Cell;
import dev.malthus.benchmarks.rows.OverloadRows;
import dev.malthus.benchmarks.rows.Row;
import dev.malthus.benchmarks.rows.Section;
import dev.malthus.benchmarks.rows.Sweep;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Writes the data files into the pages. A part that has no data keeps what its page has. */
public final class Renderer {
  public static final String GRID_FILE = "grid.tsv";
  public static final String SIMULATION_FILE = "simulation.txt";

  /** The pages beside the performance page that have generated parts too. */
  private static final List<String> OTHER_PAGES = List.of("measurements.md", "paper.md");

  private final Path dataFolder;
  private final Page first;
  private final List<Page> pages = new ArrayList<>();

  /** Reads the pages. */
  public Renderer(Path dataFolder, Path page) throws IOException {
    this.dataFolder = dataFolder;
    this.first = new Page(page);
    pages.add(first);
    for (String other : OTHER_PAGES) {
      if (Files.exists(first.beside(other))) {
        pages.add(new Page(first.beside(other)));
      }
    }
  }

  /** Renders everything that has data, and saves the pages. */
  public void render() throws IOException {
    for (Section section : Section.values()) {
      Results results = Results.read(section.fileIn(dataFolder));
      List<Row> rows = section.rows().stream().filter(row -> results.runs(row, OURS) > 0).toList();
      if (!rows.isEmpty()) {
        replace(
            section.toString(),
            part(section, rows, results) + "\n" + Caption.of(results.samples(rows)));
      }
    }
    Results grid = Results.read(dataFolder.resolve(GRID_FILE));
    List<Cell> cells = Cell.all().stream().filter(Cell::isDefault).toList();
    List<Row> rows = cells.stream().map(Cell::row).toList();
    if (!grid.samples(rows).isEmpty()) {
      replace("grid", GridRule.table(cells, grid) + "\n" + Caption.of(grid.samples(rows)));
    }
    if (Files.exists(dataFolder.resolve(SIMULATION_FILE))) {
      replace("simulation", Files.readString(dataFolder.resolve(SIMULATION_FILE)));
    }
    for (Page page : pages) {
      page.save();
    }
  }

  private void replace(String name, String content) {
    pages.stream().filter(page -> page.has(name)).forEach(page -> page.replace(name, content));
  }

  private String part(Section section, List<Row> rows, Results results) throws IOException {
    List<Row> compared =
        rows.stream()
            .filter(row -> row.sideNames().size() > 1 && results.runs(row, row.firstPeer()) > 0)
            .toList();
    return switch (section) {
      case TARGETS, TARGETS_OTHER_JDK, NEIGHBOURS ->
          PageTables.ratios(compared, results, CPU).toString();
      case REAL_WORK -> {
        List<Verdict> bars =
            compared.stream()
                .filter(row -> row.metric() == RATE)
                .map(row -> Verdict.against(row.firstPeer(), row, results))
                .toList();
        String title = "Where does the adaptive pool beat 200 ordinary threads?";
        String plot =
            bars.isEmpty() ? "" : first.plot("real-work", title, Plots.ratios(title, bars));
        yield plot + PageTables.ratios(compared, results, P99);
      }
      case MIXED_WORK -> PageTables.ratios(compared, results, P99).toString();
      case OVERLOAD -> {
        String title = "How much does a server serve as its load grows?";
        List<Row> curve = OverloadRows.PERCENTS.stream().map(OverloadRows::parsing).toList();
        yield first.plot("overload", title, Plots.goodput(title, curve, results))
            + PageTables.figures(
                rows.stream().filter(row -> !row.targets().isEmpty()).toList(), results);
      }
      case GATES, MEMORY -> PageTables.figures(rows, results).toString();
      case RECOVERY ->
          RaceTables.figures(rows, results, List.of(OPENED, REFUSED, DEAD, P99, RECOVERY))
              .toString();
      case SWEEPS -> sweeps(results).toString();
      case SIMULATION -> "";
    };
  }

  private static Table sweeps(Results results) {
    Table table =
        new Table(
            "Workload",
            "Our rate",
            "Over the JDK's",
            "Over other variants",
            "LWSS: ours, JDK's",
            "Worst wait: ours, JDK's");
    for (Sweep sweep : Sweep.all()) {
      Row row = sweep.row(Sweep.DETAILED_THREADS);
      String jdk = row.firstPeer();
      StringJoiner others = new StringJoiner(", ");
      for (String side : sweep.peers()) {
        if (!side.equals(jdk) && results.runs(row, side) > 0) {
          others.add(side + ": " + Ratio.rough(Ratio.of(results, row, RATE, OURS, side).value()));
        }
      }
      if (results.runs(row, OURS) > 0) {
        table.add(
            sweep.title(),
            results.format(row, OURS, RATE),
            Ratio.of(results, row, RATE, OURS, jdk).toString(),
            others.toString(),
            results.format(row, OURS, LWSS) + ", " + results.format(row, jdk, LWSS),
            results.format(row, OURS, WORST_WAIT) + ", " + results.format(row, jdk, WORST_WAIT));
      }
    }
    return table;
  }
}
