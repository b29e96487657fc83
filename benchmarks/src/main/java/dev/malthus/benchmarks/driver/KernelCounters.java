package dev.malthus.benchmarks.driver;

import static dev.malthus.benchmarks.driver.Metric.IDLE;
import static dev.malthus.benchmarks.driver.Metric.SWITCHES;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;

/** A snapshot of Linux's counters for the whole machine. On other systems they are all zero. */
record KernelCounters(long idleTicks, long allTicks, long contextSwitches) {
  private static final Path FILE = Path.of("/proc/stat");

  static KernelCounters read() {
    try {
      return parse(Files.isReadable(FILE) ? Files.readAllLines(FILE) : List.of());
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  static KernelCounters parse(List<String> lines) {
    long idle = 0;
    long all = 0;
    long switches = 0;
    for (String line : lines) {
      if (line.startsWith("cpu ")) {
        // User, nice, system, idle, iowait, irq, softirq and steal. The rest repeat the first two.
        long[] ticks =
            Arrays.stream(line.split(" +")).skip(1).limit(8).mapToLong(Long::parseLong).toArray();
        idle = ticks[3] + ticks[4];
        all = Arrays.stream(ticks).sum();
      } else if (line.startsWith("ctxt ")) {
        switches = Long.parseLong(line.substring("ctxt ".length()));
      }
    }
    return new KernelCounters(idle, all, switches);
  }

  /** Returns the idle share and the switches for each operation; nothing if no tick has passed. */
  Map<Metric, Double> figuresSince(KernelCounters earlier, long operations) {
    if (allTicks == earlier.allTicks) {
      return Map.of();
    }
    return Map.of(
        IDLE, (double) (idleTicks - earlier.idleTicks) / (allTicks - earlier.allTicks),
        SWITCHES, (double) (contextSwitches - earlier.contextSwitches) / operations);
  }
}
