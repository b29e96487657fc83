package dev.malthus.benchmarks.referee;

import static dev.malthus.benchmarks.contenders.Names.OURS;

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
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Starts JVMs of one JDK, each to measure one side. */
public final class Jvm {
  /** Names the class path, where this JVM's own is Maven's. */
  private static final String CLASS_PATH_PROPERTY = "malthus.classPath";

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
    Process process =
        new ProcessBuilder(executable(), "--version").redirectErrorStream(true).start();
    String output = new String(process.getInputStream().readAllBytes(), Charset.defaultCharset());
    process.waitFor();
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

  boolean canRun(Row row, String side) {
    return !row.needsVirtualThreads(side)
        || Integer.parseInt(version.replaceAll("\\..*", "")) >= 21;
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

  /** Returns the command that starts a {@link SideMain}. */
  List<String> command(Row row, String side, Schedule schedule) throws IOException {
    List<String> command = new ArrayList<>();
    if (row.processors() > 0) {
      command.addAll(Machine.confinedTo(row.processors()));
    }
    command.addAll(List.of(executable(), "-XX:+ExitOnOutOfMemoryError"));
    command.addAll(optionsFor(row, side));
    command.add("-cp");
    command.add(System.getProperty(CLASS_PATH_PROPERTY, System.getProperty("java.class.path")));
    command.addAll(List.of(SideMain.class.getName(), side, row.name()));
    command.addAll(List.of("" + schedule.warmUpSeconds(), "" + schedule.measuredSeconds()));
    return command;
  }

  Sample.Setting setting() throws IOException {
    return new Sample.Setting(
        version, Machine.description(), LocalDate.now(ZoneOffset.UTC).toString());
  }
}
