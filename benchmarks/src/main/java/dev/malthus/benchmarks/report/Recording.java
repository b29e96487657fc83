package dev.malthus.benchmarks.report;

import com.sun.management.OperatingSystemMXBean;
import dev.malthus.benchmarks.harness.Metric;
import dev.malthus.benchmarks.referee.Referee;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Sample;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * One section's raw results and how they were obtained. In its file the three descriptions come
 * first, a line each, and then the samples.
 */
public record Recording(String jdk, String hardware, String method, Results results) {
  /** Describes results that a referee has just obtained on this machine. */
  public static Recording of(Referee referee, Results results)
      throws IOException, InterruptedException {
    String method =
        (referee.rounds() == 1 ? "one run" : "median of " + referee.rounds() + " runs")
            + (" of " + Metric.rounded(referee.schedule().measuredSeconds()) + " s after ")
            + (Metric.rounded(referee.schedule().warmUpSeconds()) + " s of warm-up, on ")
            + LocalDate.now(ZoneOffset.UTC);
    return new Recording(referee.jvm().version(), thisMachine(), method, results);
  }

  /** Reads a recording, if that section has been measured. */
  public static Optional<Recording> read(Path file) throws IOException {
    if (!Files.exists(file)) {
      return Optional.empty();
    }
    List<String> lines = Files.readAllLines(file);
    if (lines.size() < 3) {
      throw new IOException(file + " is cut short; measure that section again");
    }
    return Optional.of(
        new Recording(lines.get(0), lines.get(1), lines.get(2), Results.parse(lines)));
  }

  /** Returns an older recording with the rows of this one replaced, and says so if it differs. */
  public Recording over(Recording older) {
    String how = older.method;
    if (!caption().equals(older.caption())) {
      List<String> rows = results.samples().stream().map(Sample::row).distinct().toList();
      how +=
          ". Measured again, "
              + String.join(", ", rows)
              + ": "
              + jdk
              + "; "
              + hardware
              + "; "
              + method;
    }
    return new Recording(older.jdk, older.hardware, how, results.over(older.results));
  }

  /** Writes this recording. */
  public void write(Path file) throws IOException {
    List<String> lines = new ArrayList<>(List.of(jdk, hardware, method));
    results.samples().stream().map(Sample::toLine).forEach(lines::add);
    Files.write(file, lines);
  }

  /** Returns a sentence that says where the figures come from. */
  String caption() {
    return jdk + "; " + hardware + "; " + method + ".";
  }

  private static String thisMachine() throws IOException {
    Path cpuInfo = Path.of("/proc/cpuinfo");
    List<String> lines = Files.isReadable(cpuInfo) ? Files.readAllLines(cpuInfo) : List.of();
    String model =
        lines.stream()
            .filter(line -> line.startsWith("model name"))
            .map(line -> line.substring(line.indexOf(':') + 1).strip())
            .findFirst()
            .orElse(System.getProperty("os.arch"));
    boolean virtual = lines.stream().anyMatch(line -> line.contains(" hypervisor"));
    OperatingSystemMXBean system =
        (OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
    return (system.getAvailableProcessors()
            + (virtual ? " virtual" : "")
            + " CPUs ("
            + model
            + "), ")
        + (Math.round((double) system.getTotalMemorySize() / (1 << 30))
            + " GB, "
            + system.getName());
  }
}
