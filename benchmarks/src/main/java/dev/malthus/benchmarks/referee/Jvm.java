package dev.malthus.benchmarks.referee;

import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.driver.LoadThreads;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.driver.Work;
import dev.malthus.benchmarks.rows.Row;
import dev.malthus.benchmarks.services.Site;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Starts JVMs of one JDK, each to measure one side. */
public final class Jvm {
  /** Starts the line on which a JVM reports the figures of a run. */
  public static final String FIGURES = "figures\t";

  /** Names the class path, where this JVM's own is Maven's. */
  private static final String CLASS_PATH_PROPERTY = "malthus.classPath";

  /** For set-up, and longer than the driver takes to report a stuck thread by itself. */
  static final double GRACE_SECONDS = 1.5 * LoadThreads.STUCK_SECONDS;

  private final Path home;
  private final List<String> arguments;
  private final List<String> ourArguments;
  private final String version;

  /** Checks that a folder holds a JDK, whose JVMs will have only their rows' options. */
  public Jvm(Path home) throws IOException, InterruptedException {
    this(home, List.of(), List.of());
  }

  /** Checks that a folder holds a JDK. Every JVM gets the arguments, and ours also its own. */
  public Jvm(Path home, List<String> arguments, List<String> ourArguments)
      throws IOException, InterruptedException {
    if (!Files.isDirectory(home.resolve("bin"))) {
      throw new IllegalArgumentException("java home " + home + " has no bin folder");
    }
    this.home = home;
    this.arguments = arguments;
    this.ourArguments = ourArguments;
    String output = run(List.of(executable(), "--version"), GRACE_SECONDS).text();
    Matcher number = Pattern.compile("(?m)^(?:openjdk|java) (\\d[\\d.]*)").matcher(output);
    if (!number.find()) {
      throw new IllegalArgumentException("java home " + home + " gave no version: " + output);
    }
    version = number.group(1);
  }

  /** Returns the folder of the running JDK. */
  public static Path currentHome() {
    return Path.of(System.getProperty("java.home"));
  }

  /** Returns the path of the launcher. */
  public String executable() {
    return home.resolve("bin").resolve("java").toString();
  }

  boolean hasVirtualThreads() {
    return Integer.parseInt(version.replaceAll("\\..*", "")) >= 21;
  }

  /** Returns the options of a JVM for one side of a row. */
  public List<String> optionsFor(Row row, String side) {
    List<String> options = new ArrayList<>(row.jvmArguments());
    options.add("-D" + Work.SPEED_PROPERTY + "=" + Work.turnsFor(1));
    if (row.processors() > 0) {
      options.add("-XX:ActiveProcessorCount=" + row.processors());
    }
    for (String property : List.of(Site.FOLDER_PROPERTY, Site.PROJECT_PROPERTY)) {
      if (System.getProperty(property) != null) {
        options.add("-D" + property + "=" + System.getProperty(property));
      }
    }
    options.addAll(arguments);
    options.addAll(side.equals(OURS) ? ourArguments : List.of());
    return options;
  }

  /** Measures one side of a row in a new JVM. */
  Sample measure(Row row, String side, Schedule schedule) throws IOException, InterruptedException {
    List<String> command = command(row, side, "dev.malthus.benchmarks.Side");
    command.addAll(
        List.of("" + schedule.warmUpSeconds(), "" + schedule.measuredSeconds(), row.name()));
    Output output =
        run(command, GRACE_SECONDS + 3 * (schedule.warmUpSeconds() + schedule.measuredSeconds()));
    Map<Metric, Double> figures = Map.of(RATE, 0.0);
    if (!output.text().contains("OutOfMemoryError: Java heap space")) {
      if (!output.succeeded()) {
        throw new IOException(side + " in " + row + " failed:\n" + output.text());
      }
      figures =
          parse(
              output
                  .text()
                  .lines()
                  .filter(line -> line.startsWith(FIGURES))
                  .findFirst()
                  .orElseThrow());
    }
    return Sample.of(row.name(), side, List.of(figures), schedule, setting());
  }

  /** Returns the command that runs a main class for a row, with the side as its first argument. */
  List<String> command(Row row, String side, String mainClass) throws IOException {
    List<String> command = new ArrayList<>();
    if (row.processors() > 0) {
      command.addAll(Machine.confinedTo(row.processors()));
    }
    command.addAll(List.of(executable(), "-XX:+ExitOnOutOfMemoryError"));
    command.addAll(optionsFor(row, side));
    command.add("-cp");
    command.add(System.getProperty(CLASS_PATH_PROPERTY, System.getProperty("java.class.path")));
    command.addAll(List.of(mainClass, side));
    return command;
  }

  Sample.Setting setting() throws IOException {
    return new Sample.Setting(
        version, Machine.description(), LocalDate.now(ZoneOffset.UTC).toString());
  }

  /** Reads a line of {@link #FIGURES}. */
  static Map<Metric, Double> parse(String line) {
    Map<Metric, Double> figures = new EnumMap<>(Metric.class);
    Pattern.compile("(\\w+)=([^,}]+)")
        .matcher(line)
        .results()
        .forEach(pair -> figures.put(Metric.valueOf(pair.group(1)), Double.valueOf(pair.group(2))));
    return figures;
  }

  private record Output(boolean succeeded, String text) {}

  private static Output run(List<String> command, double seconds)
      throws IOException, InterruptedException {
    Path log = Files.createTempFile("malthus", ".log");
    try {
      Process process =
          new ProcessBuilder(command)
              .redirectErrorStream(true)
              .redirectOutput(log.toFile())
              .start();
      boolean ended;
      try {
        ended = process.waitFor((long) seconds, TimeUnit.SECONDS);
      } finally {
        process.destroyForcibly().waitFor();
      }
      String text = new String(Files.readAllBytes(log), Charset.defaultCharset());
      return new Output(ended && process.exitValue() == 0, ended ? text : text + "It did not end.");
    } finally {
      Files.delete(log);
    }
  }
}
