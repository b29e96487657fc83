package dev.malthus.benchmarks.referee;

import static dev.malthus.benchmarks.driver.Metric.IDLE;
import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.driver.Check;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.rows.Row;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/** Runs in the order made, and their statistics. A figure that was not measured is NaN. */
public final class Results {
  private final List<Sample> samples = new ArrayList<>();

  /** Reads a data file; one that does not exist has no runs. */
  public static Results read(Path file) throws IOException {
    Results results = new Results();
    if (Files.exists(file)) {
      List<String> lines = Files.readAllLines(file);
      try {
        String header = lines.get(0);
        Check.equal("position of the first columns", 0, header.indexOf("row\tside\t"));
        lines.stream().skip(1).map(line -> Sample.parse(header, line)).forEach(results::add);

      } catch (RuntimeException damaged) {
        throw new IllegalArgumentException(
            file + " is not a data file of these benchmarks; move it away and measure again",
            damaged);
      }
    }
    return results;
  }

  /** Writes a data file, in one step, so that an interrupted command loses no earlier runs. */
  public void write(Path file) throws IOException {
    Files.createDirectories(file.toAbsolutePath().getParent());
    Path draft = file.resolveSibling(file.getFileName() + ".new");
    Files.write(
        draft,
        Stream.concat(Stream.of(Sample.HEADER), samples.stream().map(Sample::toLine)).toList());
    Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
  }

  /** Adds a run. */
  public void add(Sample sample) {
    samples.add(sample);
  }

  /** Adds the runs of other results. */
  public void addAll(Results others) {
    samples.addAll(others.samples);
  }

  /** Adds newer results, and drops the runs that these had of the same sides of the same rows. */
  public void replaceWith(Results newer) {
    samples.removeIf(old -> newer.of(old.row(), old.side()).findAny().isPresent());
    addAll(newer);
  }

  /** Drops the runs of some rows. */
  public void forget(List<Row> rows) {
    samples.removeAll(new HashSet<>(samples(rows)));
  }

  /** Returns the runs of some rows. */
  public List<Sample> samples(List<Row> rows) {
    Set<String> names = rows.stream().map(Row::name).collect(Collectors.toSet());
    return samples.stream().filter(sample -> names.contains(sample.row())).toList();
  }

  /** Returns how often a side has been run. */
  public int runs(Row row, String side) {
    return (int) of(row.name(), side).count();
  }

  /** Returns the median over all the slices or whole runs. */
  public double median(Row row, String side, Metric metric) {
    DoubleStream values =
        slices(row, side, metric).stream().flatMap(List::stream).mapToDouble(Double::doubleValue);
    // The kernel counts idle time in ticks of 10 ms, so only a mean resolves it.
    return metric == IDLE
        ? values.filter(Double::isFinite).average().orElse(Double.NaN)
        : median(values);
  }

  /** Returns the median of the values that are not NaN. */
  public static double median(DoubleStream values) {
    double[] sorted = values.filter(value -> !Double.isNaN(value)).sorted().toArray();
    int count = sorted.length;
    return count == 0 ? Double.NaN : (sorted[(count - 1) / 2] + sorted[count / 2]) / 2;
  }

  /** Returns the median for people to read. */
  public String format(Row row, String side, Metric metric) {
    return median(row, side, RATE) == 0 ? "out of heap" : metric.format(median(row, side, metric));
  }

  /** Returns the fastest of some sides, if any has been run. */
  public Optional<String> fastest(Row row, List<String> sides) {
    return sides.stream()
        .filter(side -> runs(row, side) > 0)
        .max(Comparator.comparingDouble(side -> median(row, side, RATE)));
  }

  /** Returns a figure in each slice of each run. */
  List<List<Double>> slices(Row row, String side, Metric metric) {
    return of(row.name(), side).map(run -> run.slices(metric)).toList();
  }

  private Stream<Sample> of(String row, String side) {
    return samples.stream()
        .filter(sample -> sample.row().equals(row) && sample.side().equals(side));
  }
}
