package dev.malthus.benchmarks.referee;

import static dev.malthus.benchmarks.contenders.Names.CONTROL;
import static dev.malthus.benchmarks.contenders.Names.LINKED_QUEUE;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.driver.Metric.RATE;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.rows.Catalogue;
import dev.malthus.benchmarks.rows.Row;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("slow")
class PairingTest {
  private static final Row ROW = Catalogue.named("queue-work-4");

  @Test
  void aFilterLeavesOursTheFirstPeerAndTheControlWithTheSameSlices() throws Exception {
    Referee referee = new Referee(List.of(new Jvm(Jvm.currentHome())), 1);

    Results results = referee.race(ROW, side -> false, new Schedule(0, 0.16));

    List<Sample> runs = results.samples(List.of(ROW));
    assertEquals(
        Stream.of(OURS, LINKED_QUEUE, CONTROL).sorted().toList(),
        runs.stream().map(Sample::side).sorted().toList());
    runs.forEach(run -> assertEquals(2, run.slices(RATE).size()));
    assertTrue(Ratio.ofControl(results, ROW, RATE).value() > 0);
  }

  @Test
  void ourOptionsReachOnlyOurJvmWhoseFailureIsReported() throws Exception {
    Jvm jvm = new Jvm(Jvm.currentHome(), List.of(), List.of("-XX:+NoSuchOption"));
    Referee referee = new Referee(List.of(jvm), 1);

    IOException failure =
        assertThrows(IOException.class, () -> referee.race(ROW, side -> false, ROW.schedule()));

    assertTrue(failure.toString().contains("Malthus in queue-work-4 failed"), failure::toString);
    assertTrue(failure.toString().contains("NoSuchOption"), failure::toString);
    assertFalse(jvm.optionsFor(ROW, CONTROL).contains("-XX:+NoSuchOption"));
  }

  @Test
  void aSideThatRunsOutOfHeapHasARateOfZeroAndTheOthersGoOn() throws Exception {
    Row row = Catalogue.named("buffer-pool-32");
    Jvm jvm = new Jvm(Jvm.currentHome(), List.of(), List.of("-Xms16m", "-Xmx16m"));

    Results results = new Referee(List.of(jvm), 1).race(row, side -> false, new Schedule(0, 0.16));

    assertEquals("out of heap", results.format(row, OURS, RATE));
    assertTrue(results.median(row, CONTROL, RATE) > 0);
  }

  @Test
  void theRunsThatTimeTheWaitsAddFiguresButNoSlice() throws Exception {
    Row row = Catalogue.named("sweep/delay-loop-32");
    Referee referee = new Referee(List.of(new Jvm(Jvm.currentHome())), 1);

    Results results = referee.race(row, side -> false, new Schedule(0, 0.05));

    assertEquals(1, results.slices(row, OURS, RATE).get(0).size());
    assertTrue(results.median(row, OURS, Metric.WORST_WAIT) > 0);
    assertTrue(results.median(row, OURS, Metric.LWSS) >= 1);
  }

  @Test
  void aPoolOpensNewConnectionsAfterItsDatabaseHasRestarted() throws Exception {
    Row row = Catalogue.named("recovery/short-outage");
    Referee referee = new Referee(List.of(new Jvm(Jvm.currentHome())), 1);

    Results results = referee.race(row, side -> false, new Schedule(0, 1));

    assertTrue(results.median(row, OURS, Metric.OPENED) >= 1);
    assertTrue(results.median(row, OURS, Metric.RECOVERY) > 0);
  }

  @Test
  void aJvmEndsWhenItsInputClosesThoughASliceIsDue() throws Exception {
    List<String> command = new Jvm(Jvm.currentHome()).command(ROW, OURS, new Schedule(3_600, 1));
    Process process = new ProcessBuilder(command).start();
    try {
      process.outputWriter().append("START\nWARM_UP\n").flush();
      assertEquals(SideMain.FIGURES + "{}", process.inputReader().readLine());

      process.outputWriter().close();

      assertTrue(process.waitFor(30, TimeUnit.SECONDS));
      assertEquals(0, process.exitValue());
    } finally {
      process.destroyForcibly();
    }
  }
}
