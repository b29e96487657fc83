package dev.malthus.benchmarks.referee;

import com.sun.management.OperatingSystemMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What this machine is, and how to confine a process to some of its processors. */
final class Machine {
  private static final Path TASKSET = Path.of("/usr/bin/taskset");

  private Machine() {}

  /** Describes the processors, the memory and the system. */
  static String description() throws IOException {
    OperatingSystemMXBean system =
        (OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
    boolean virtual = field("/proc/cpuinfo", "flags").orElse("").contains(" hypervisor");
    String model = field("/proc/cpuinfo", "model name").orElse(system.getArch());
    long gigabytes = Math.round((double) system.getTotalMemorySize() / (1 << 30));
    return (system.getAvailableProcessors() + (virtual ? " virtual" : "") + " CPUs")
        + (" (" + model + "), " + gigabytes + " GB, " + system.getName());
  }

  /** Returns the start of a command that runs on so many processors; empty if there is no way. */
  static List<String> confinedTo(int processors) throws IOException {
    Optional<String> allowed = field("/proc/self/status", "Cpus_allowed_list");
    if (allowed.isEmpty() || !Files.isExecutable(TASKSET)) {
      return List.of();
    }
    String chosen =
        Arrays.stream(allowed.get().split(","))
            .map(
                range ->
                    Arrays.stream(range.split("-")).mapToInt(Integer::parseInt).summaryStatistics())
            .flatMap(range -> IntStream.rangeClosed(range.getMin(), range.getMax()).boxed())
            .limit(processors)
            .map(String::valueOf)
            .collect(Collectors.joining(","));
    return List.of(TASKSET.toString(), "-c", chosen);
  }

  private static Optional<String> field(String file, String name) throws IOException {
    Path path = Path.of(file);
    return (Files.isReadable(path) ? Files.readAllLines(path) : List.<String>of())
        .stream()
            .filter(line -> line.startsWith(name))
            .map(line -> line.substring(line.indexOf(':') + 1).strip())
            .findFirst();
  }
}
