package dev.malthus.benchmarks;

import dev.malthus.benchmarks.harness.Schedule;
import dev.malthus.benchmarks.referee.Jvm;
import dev.malthus.benchmarks.referee.Referee;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.report.Page;
import dev.malthus.benchmarks.report.Recording;
import dev.malthus.benchmarks.report.Renderer;
import dev.malthus.benchmarks.report.Section;
import dev.malthus.benchmarks.report.SimulationTable;
import dev.malthus.benchmarks.rows.Row;
import dev.malthus.benchmarks.rows.Sweep;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Regenerates the tables and plots of the performance page. */
@Command(name = "Report", description = "Measures, and regenerates the performance page.")
public final class Report implements Callable<Integer> {
  // Together these fit both JDKs into about 45 minutes on two cores.
  private static final Schedule ROW_SCHEDULE = new Schedule(0.8, 0.7);
  // Bytes and operations are read a millisecond or so apart, which a short run would show.
  private static final Schedule MEMORY_SCHEDULE = new Schedule(0.3, 1.5);
  private static final Schedule SWEEP_SCHEDULE = new Schedule(0.1, 0.3);
  private static final int TARGET_ROUNDS = 5;
  private static final int OTHER_ROUNDS = 3;

  @Option(
      names = "--sections",
      split = ",",
      paramLabel = "SECTION",
      description = "What to measure: ${COMPLETION-CANDIDATES}. Default: all.")
  List<Section> sections = new ArrayList<>();

  @Option(names = "--render-only", description = "Measures nothing; renders the raw results.")
  boolean renderOnly;

  @Option(
      names = "--other-java-home",
      paramLabel = "FOLDER",
      description = "A second JDK for the targets.")
  @Nullable Path otherJavaHome;

  @Option(
      names = "--rows",
      paramLabel = "REGEX",
      description = "Measures only these rows again, and keeps the raw results of the rest.")
  Pattern rowPattern = Pattern.compile("");

  @Option(names = "--rounds", description = "Default: 5 for targets, otherwise 3.")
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

  @Option(names = "--raw", paramLabel = "FOLDER", description = "Default: ${DEFAULT-VALUE}.")
  Path rawFolder = Path.of("benchmarks", "target", "results");

  @Option(names = "--help", usageHelp = true, description = "Shows this help.")
  boolean help;

  /** Runs the command; {@code --help} lists the options. */
  public static void main(String[] arguments) {
    System.setProperty("java.awt.headless", "true");
    Commands.exitAfter(new Report(), arguments);
  }

  @Override
  public Integer call() throws IOException, InterruptedException {
    List<Section> chosen = chosenSections();
    // Bad options and a missing page must fail now, and not after minutes of measuring.
    for (Section section : chosen) {
      Referee unused = refereeOf(section);
    }
    Renderer.render(rawFolder, new Page(page));
    Files.createDirectories(rawFolder);
    for (Section section : chosen) {
      System.err.println("Measuring " + section);
      if (section == Section.SIMULATION) {
        Files.writeString(section.fileIn(rawFolder), SimulationTable.render(cpus));
      } else {
        measure(section);
      }
      Renderer.render(rawFolder, new Page(page));
    }
    System.out.println("Wrote " + page + " from the raw results in " + rawFolder);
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
    chosen.removeIf(section -> !rowPattern.pattern().isEmpty() && rowsOf(section).isEmpty());
    if (chosen.isEmpty()) {
      throw new IllegalArgumentException("no row of those sections matches '" + rowPattern + "'");
    }
    return chosen;
  }

  private List<Row> rowsOf(Section section) {
    return section.rows().stream().filter(this::isChosen).toList();
  }

  private boolean isChosen(Row row) {
    return rowPattern.matcher(row.name()).find();
  }

  private Referee refereeOf(Section section) {
    return switch (section) {
      case TARGETS -> referee(Jvm.currentHome(), TARGET_ROUNDS, ROW_SCHEDULE);
      case TARGETS_OTHER_JDK -> {
        if (otherJavaHome == null) {
          throw new IllegalArgumentException("section " + section + " needs --other-java-home");
        }
        yield referee(otherJavaHome, TARGET_ROUNDS, ROW_SCHEDULE);
      }
      case NEIGHBOURS -> referee(Jvm.currentHome(), OTHER_ROUNDS, ROW_SCHEDULE);
      case MEMORY -> referee(Jvm.currentHome(), OTHER_ROUNDS, MEMORY_SCHEDULE);
      case SWEEPS, SIMULATION -> referee(Jvm.currentHome(), OTHER_ROUNDS, SWEEP_SCHEDULE);
    };
  }

  private Referee referee(Path javaHome, int usualRounds, Schedule schedule) {
    return new Referee(
        new Jvm(javaHome, List.of()),
        rounds == null ? usualRounds : rounds,
        schedule.times(timeFactor, timeFactor));
  }

  private void measure(Section section) throws IOException, InterruptedException {
    Referee referee = refereeOf(section);
    Results fresh =
        section == Section.SWEEPS
            ? referee.sweep(
                Sweep.all().stream()
                    .filter(sweep -> sweep.rows().stream().anyMatch(this::isChosen))
                    .toList())
            : referee.race(rowsOf(section), (row, peer) -> true);
    Recording recording = Recording.of(referee, fresh);
    Path file = section.fileIn(rawFolder);
    if (rowsOf(section).size() < section.rows().size()) {
      recording = Recording.read(file).map(recording::over).orElse(recording);
    }
    recording.write(file);
  }
}
