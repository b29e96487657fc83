package dev.malthus.benchmarks.referee;

import static dev.malthus.benchmarks.contenders.Names.ARRAY_QUEUE;
import static dev.malthus.benchmarks.contenders.Names.CONTROL;
import static dev.malthus.benchmarks.contenders.Names.LINKED_QUEUE;
import static dev.malthus.benchmarks.contenders.Names.LOCK;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.driver.Metric.P99;
import static dev.malthus.benchmarks.driver.Metric.RATE;
import static dev.malthus.benchmarks.driver.Metric.RETAINED;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.benchmarks.rows.Catalogue;
import dev.malthus.benchmarks.rows.Row;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ResultsTest {
  private static final Row ROW = Catalogue.named("mutex-randarray-2");

  private final Results results = new Results();

  @ParameterizedTest
  @CsvSource({
    "110, 120, 300, faster",
    "99, 200, 300, unclear",
    "80, 100, 120, unclear",
    "101, 102, 103, level",
    "50, 60, 101, unclear",
    "50, 60, 99, slower"
  })
  void aWordNeedsEveryRoundAndAMargin(double first, double second, double third, String word) {
    Runs.add(results, ROW.name(), OURS, first, second, third);
    Runs.add(results, ROW.name(), LOCK, 100, 100, 100);

    assertEquals(word, Verdict.against(LOCK, ROW, results).word());
  }

  @ParameterizedTest
  @CsvSource({"1, 0, true", "0, 1, false", "0, 0, false"})
  void runningOutOfHeapLoses(double ours, double theirs, boolean met) {
    Runs.add(results, ROW.name(), OURS, ours);
    Runs.add(results, ROW.name(), LOCK, theirs);

    assertEquals(met, Verdict.of(ROW, results).get(0).isMet());
  }

  @ParameterizedTest
  @CsvSource({"120, unclear", "100, unclear", "80, unclear", "140, faster", "60, slower"})
  void aSingleRunNeedsAWideMargin(double rate, String word) {
    Runs.add(results, ROW.name(), OURS, rate);
    Runs.add(results, ROW.name(), LOCK, 100);

    assertEquals(word, Verdict.against(LOCK, ROW, results).word());
  }

  @ParameterizedTest
  @CsvSource({"110, 102, faster", "110, 115, unclear", "100, 102, level", "100, 85, unclear"})
  void aControlThatIsFarOffMakesASmallDifferenceUnclear(double ours, double control, String word) {
    Runs.add(results, ROW.name(), OURS, ours, ours);
    Runs.add(results, ROW.name(), LOCK, 100, 100);
    Runs.add(results, ROW.name(), CONTROL, control, control);

    assertEquals(word, Verdict.against(LOCK, ROW, results).word());
  }

  @Test
  void aRatioIsTheMedianOfPairedSlicesAndItsRangeIsOverTheSets() {
    // In the first set the medians of the two sides are equal, though ours wins two slices of
    // three.
    Runs.addSlices(results, ROW.name(), OURS, 200, 400, 100);
    Runs.addSlices(results, ROW.name(), LOCK, 100, 200, 400);
    Runs.addSlices(results, ROW.name(), OURS, 300, 300, 200);
    Runs.addSlices(results, ROW.name(), LOCK, 100, 100, 100);

    assertEquals(new Ratio(2, 2, 3, 2), Verdict.against(LOCK, ROW, results).comparison());
  }

  @Test
  void aDataFileNeedNotHaveAColumnForEveryFigure(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("runs.tsv");
    Files.write(
        file,
        List.of(
            "row\tside\tP99\twarm-up\tseconds\tJDK\tmachine\tdate",
            ROW + "\tMalthus\t7\t1\t2\t17\tany\ttoday"));

    assertEquals(7, Results.read(file).median(ROW, OURS, P99));
  }

  @Test
  void aQueueIsJudgedAgainstTheBetterOfTheJdksTwo() {
    Row row = Catalogue.named("grid/queue-1us-2cpu-8");
    Runs.add(results, row.name(), OURS, 150);
    Runs.add(results, row.name(), LINKED_QUEUE, 100);
    Runs.add(results, row.name(), ARRAY_QUEUE, 200);

    assertEquals(0.75, Verdict.of(row, results).get(0).ratio());
  }

  @Test
  void newerRunsReplaceOnlyTheirOwnSideInADataFile(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("runs.tsv");
    Runs.add(results, ROW.name(), OURS, 1, 2, 3);
    Runs.add(results, ROW.name(), LOCK, 4);
    Runs.addSlices(results, ROW.name(), LOCK, 1, 5, 6);
    results.write(file);
    Results newer = new Results();
    Runs.add(newer, ROW.name(), OURS, 9);

    Results read = Results.read(file);
    assertEquals(results.samples(List.of(ROW)), read.samples(List.of(ROW)));
    read.replaceWith(newer);

    assertEquals(9, read.median(ROW, OURS, RATE));
    assertEquals(4.5, read.median(ROW, LOCK, RATE));
  }

  @Test
  void aDamagedDataFileIsNamed(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("runs.tsv"), Sample.HEADER + "\ncut\tshort");

    Exception failure = assertThrows(IllegalArgumentException.class, () -> Results.read(file));

    assertTrue(failure.getMessage().startsWith(file + " is not a data file"));
  }

  @Test
  void aNewJvmReportsItsFigures() throws Exception {
    Row row = Catalogue.named("memory/idle-lock");
    Referee referee = new Referee(List.of(new Jvm(Jvm.currentHome())), 1);

    assertEquals(48, referee.race(row, LOCK::equals, row.schedule()).median(row, LOCK, RETAINED));
  }
}
