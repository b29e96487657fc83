package dev.malthus.benchmarks.referee;

import dev.malthus.benchmarks.Side;
import dev.malthus.benchmarks.harness.Schedule;
import dev.malthus.benchmarks.http.Site;
import dev.malthus.benchmarks.rows.Row;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * A way to start JVMs.
 *
 * @param home the JDK's folder
 * @param arguments options for every JVM, after our own
 */
public record Jvm(Path home, List<String> arguments) {
  /** Names the class path, where this JVM's own is Maven's. */
  private static final String CLASS_PATH_PROPERTY = "malthus.classPath";

  /** Holds the largest shared data of any row, and leaves the collector room. */
  private static final int HEAP_MEGABYTES = 256;

  /** A private array of 1 MB takes two of the collector's regions, and a row may run twice. */
  private static final int HEAP_MEGABYTES_PER_THREAD = 4;

  /** For set-up, and longer than the harness takes to report a stuck thread by itself. */
  private static final double GRACE_SECONDS = 90;

  /** Checks that the folder holds a JDK. */
  public Jvm {
    if (!Files.isDirectory(home.resolve("bin"))) {
      throw new IllegalArgumentException("java home " + home + " has no bin folder");
    }
  }

  /** Returns the folder of the running JDK. */
  public static Path currentHome() {
    return Path.of(System.getProperty("java.home"));
  }

  /** Returns the path of the launcher. */
  public Path executable() {
    return home.resolve("bin").resolve("java");
  }

  /** Returns the options of a JVM for some rows: those of the first, and a heap for any. */
  public List<String> optionsFor(List<Row> rows) {
    int threads = rows.stream().mapToInt(Row::threads).max().orElseThrow();
    int megabytes = HEAP_MEGABYTES + HEAP_MEGABYTES_PER_THREAD * threads;
    // A heap that grew during a short run would stall it with page faults.
    List<String> options =
        new ArrayList<>(
            List.of("-Xms" + megabytes + "m", "-Xmx" + megabytes + "m", "-XX:+AlwaysPreTouch"));
    for (String property : List.of(Site.FOLDER_PROPERTY, Site.PROJECT_PROPERTY)) {
      if (System.getProperty(property) != null) {
        options.add("-D" + property + "=" + System.getProperty(property));
      }
    }
    options.addAll(rows.get(0).jvmArguments());
    options.addAll(arguments);
    return options;
  }

  /** Returns the name and version of this JDK. */
  public String version() throws IOException, InterruptedException {
    return run(List.of("--version"), GRACE_SECONDS, "java --version").stream()
        .filter(line -> line.contains("Runtime"))
        .findFirst()
        .orElse("unknown JDK");
  }

  /** Measures one side of some rows, in order, in one new JVM with the first row's options. */
  public Results measure(List<Row> rows, String side, Schedule schedule)
      throws IOException, InterruptedException {
    List<String> command = optionsFor(rows);
    command.add("-cp");
    command.add(System.getProperty(CLASS_PATH_PROPERTY, System.getProperty("java.class.path")));
    command.add(Side.class.getName());
    command.add(side);
    command.add(String.valueOf(schedule.warmUpSeconds()));
    command.add(String.valueOf(schedule.measuredSeconds()));
    double seconds = GRACE_SECONDS;
    for (Row row : rows) {
      command.add(row.name());
      Schedule stretched = row.stretch(schedule);
      seconds += 2 * (stretched.warmUpSeconds() + stretched.measuredSeconds());
    }
    return Results.parse(run(command, seconds, side + " in " + rows.get(0)));
  }

  private List<String> run(List<String> options, double seconds, String what)
      throws IOException, InterruptedException {
    List<String> command = new ArrayList<>(options);
    command.add(0, executable().toString());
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
      String output = new String(Files.readAllBytes(log), Charset.defaultCharset());
      if (!ended || process.exitValue() != 0) {
        throw new IOException(what + (ended ? " failed:\n" : " did not end:\n") + output);
      }
      return output.lines().toList();
    } finally {
      Files.delete(log);
    }
  }
}
