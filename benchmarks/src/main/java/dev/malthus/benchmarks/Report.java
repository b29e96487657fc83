package dev.malthus.benchmarks;

import dev.malthus.benchmarks.referee.Jvm;
import dev.malthus.benchmarks.referee.Referee;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.report.Page;
import dev.malthus.benchmarks.report.Renderer;
import dev.malthus.benchmarks.report.SimulationTable;
import dev.malthus.benchmarks.rows.Row;
import dev.malthus.benchmarks.rows.Section;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Measures rows into the data files, and regenerates the tables and plots from those. */
@Command(
    name = "Report",
    description =
        "Measures, and regenerates the performance page. The grid has a command of its own.")
public final class Report implements Callable<Integer> {
  static final Path DATA_FOLDER = Path.of("docs", "results");

  @Option(
      names = "--sections",
      split = ",",
      paramLabel = "SECTION",
      description = "What to measure: ${COMPLETION-CANDIDATES}. Default: all.")
  List<Section> sections = new ArrayList<>();

  @Option(names = "--render-only", description = "Measures nothing; renders the data files.")
  boolean renderOnly;

  @Option(
      names = "--other-java-home",
      paramLabel = "FOLDER",
      description = "A second JDK for the targets, and for virtual threads if this one has none.")
  @Nullable Path otherJavaHome;

  @Option(
      names = "--rows",
      paramLabel = "REGEX",
      description = "Measures only these rows again, and keeps the runs of the rest.")
  Pattern rowPattern = Pattern.compile("");

  @Option(
      names = "--sides",
      paramLabel = "REGEX",
      description =
          "Likewise for sides. A paired row is replaced whole, by these, ours and its first peer.")
  Pattern sidePattern = Pattern.compile("");

  @Option(
      names = "--rounds",
      description = "JVMs for each side. Default: 3, and 5 for real work and gates.")
  @Nullable Integer rounds;

  @Option(names = "--time-factor", description = "Multiplies the length of every run.")
  double timeFactor = 1;

  @Option(
      names = "--cpus",
      split = ",",
      description = "CPUs to simulate besides the paper's 128. Default: 2,8.")
  List<Integer> cpus = List.of(2, 8);

  @Option(names = "--page", paramLabel = "FILE", description = "Default: ${DEFAULT-VALUE}.")
  Path page = Path.of("docs", "performance.md");

  @Option(
      names = "--raw",
      paramLabel = "FOLDER",
      description = "The data files. Default: ${DEFAULT-VALUE}.")
  Path dataFolder = DATA_FOLDER;

  @Option(names = "--help", usageHelp = true, description = "Shows this help.")
  boolean help;

  /** Runs the command; {@code --help} lists the options. */
  public static void main(String[] arguments) {
    System.setProperty("java.awt.headless", "true");
    Commands.exitAfter(new Report(), arguments);
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    // Bad options and a missing page must fail now, and not after minutes of measuring.
    Map<Section, Referee> referees = new LinkedHashMap<>();
    for (Section section : chosenSections()) {
      referees.put(section, refereeOf(section));
    }
    Page unused = new Page(page);
    for (Map.Entry<Section, Referee> entry : referees.entrySet()) {
      System.err.println("Measuring " + entry.getKey());
      measure(entry.getKey(), entry.getValue());
    }
    new Renderer(dataFolder, page).render();
    System.out.println("Wrote " + page + " from the data files in " + dataFolder);
    return 0;
  }

  private List<Section> chosenSections() {
    if (renderOnly) {
      return List.of();
    }
    List<Section> chosen =
        new ArrayList<>(sections.isEmpty() ? List.of(Section.values()) : sections);
    if (sections.isEmpty() && otherJavaHome == null) {
      chosen.remove(Section.TARGETS_OTHER_JDK);
    }
    boolean narrowed = !(rowPattern.pattern() + sidePattern.pattern()).isEmpty();
    chosen.removeIf(section -> narrowed && section.rows().stream().noneMatch(this::isChosen));
    if (chosen.isEmpty()) {
      throw new IllegalArgumentException(
          "no row of those sections matches '"
              + rowPattern
              + "'"
              + (sidePattern.pattern().isEmpty() ? "" : " and has a side '" + sidePattern + "'"));
    }
    return chosen;
  }

  private boolean isChosen(Row row) {
    return rowPattern.matcher(row.name()).find()
        && row.sideNames().stream().anyMatch(sidePattern.asPredicate());
  }

  private Referee refereeOf(Section section) throws IOException, InterruptedException {
    List<Jvm> jvms = new ArrayList<>();
    if (section != Section.TARGETS_OTHER_JDK) {
      jvms.add(new Jvm(Jvm.currentHome()));
    }
    if (otherJavaHome != null) {
      jvms.add(new Jvm(otherJavaHome));
    }
    if (jvms.isEmpty()) {
      throw new IllegalArgumentException("section " + section + " needs --other-java-home");
    }
    boolean noisy = section == Section.REAL_WORK || section == Section.GATES;
    return new Referee(jvms, rounds != null ? rounds : noisy ? 5 : Referee.SETS);
  }

  private void measure(Section section, Referee referee) throws IOException, InterruptedException {
    if (section == Section.SIMULATION) {
      Files.createDirectories(dataFolder);
      Files.writeString(dataFolder.resolve(Renderer.SIMULATION_FILE), SimulationTable.render(cpus));
      return;
    }
    Path file = section.fileIn(dataFolder);
    Results results = Results.read(file);
    Predicate<String> sides = sidePattern.asPredicate();
    for (Row row : section.rows().stream().filter(this::isChosen).toList()) {
      System.err.print(row + ": ");
      if (row.isPaired()) {
        // Slices can be compared only with those that they took turns with.
        results.forget(List.of(row));
      }
      results.replaceWith(referee.race(row, sides, row.schedule().times(timeFactor)));
      results.write(file);
    }
  }
}
