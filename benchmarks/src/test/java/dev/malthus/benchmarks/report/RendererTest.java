package dev.malthus.benchmarks.report;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.benchmarks.harness.Metric;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Sample;
import dev.malthus.benchmarks.rows.Row;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RendererTest {
  @TempDir Path folder;
  private final List<String> lines = new ArrayList<>();

  @Test
  void listsMissesAndLossesByTheRatioOfMediansAndKeepsTheRestOfThePage() throws IOException {
    rates("mutex-randarray-32", Row.OURS, 100, 160, 900);
    rates("mutex-randarray-32", "ReentrantLock", 100, 100, 100);
    rates("mutex-randarray-32", "fair ReentrantLock", 10, 10, 10);
    rates("mutex-randarray-32", "synchronized", 200, 200, 200);
    rates("mutex-empty-32", Row.OURS, 100);
    rates("mutex-empty-32", "ReentrantLock", 100);
    new Recording("Some JDK", "some machine", "some method", Results.parse(lines))
        .write(Section.TARGETS_OTHER_JDK.fileIn(folder));
    Path page = Files.copy(Path.of("..", "docs", "performance.md"), folder.resolve("page.md"));
    String simulation = part(page, "simulation");

    Renderer.render(folder, new Page(page));

    String losses = part(page, "losses-targets-other-jdk").replaceAll(" +", " ");
    assertTrue(losses.contains("1 of 2 targets met"), losses);
    assertTrue(losses.contains("| 160/s | 100/s | 1.6 | 1 to 9 | >= 1.7 | MISSED |"), losses);
    assertTrue(losses.contains("| 0.8 | 0.5 to 4.5 | - | behind |"), losses);
    assertFalse(losses.contains("fair") || losses.contains("mutex-empty"), losses);
    assertEquals(simulation, part(page, "simulation"));
  }

  private void rates(String row, String side, double... rates) {
    for (double rate : rates) {
      lines.add(new Sample(row, side, Map.of(Metric.RATE, rate)).toLine());
    }
  }

  private static String part(Path page, String name) throws IOException {
    String text = Files.readString(page);
    return text.substring(text.indexOf("begin " + name + " "), text.indexOf("end " + name + " "));
  }
}
