package dev.malthus.benchmarks.report;

import static dev.malthus.benchmarks.contenders.Names.CONTROL;
import static dev.malthus.benchmarks.contenders.Names.FIXED_POOL;
import static dev.malthus.benchmarks.contenders.Names.LOCK;
import static dev.malthus.benchmarks.contenders.Names.MONITOR;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Runs;
import dev.malthus.benchmarks.rows.Cell;
import dev.malthus.benchmarks.rows.Section;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RendererTest {
  @TempDir Path folder;

  @Test
  void rendersVerdictsAndTheMethodUsedAndKeepsTheRestOfThePage() throws IOException {
    Results targets = new Results();
    Runs.add(targets, "mutex-randarray-32", OURS, 100, 160, 900);
    Runs.add(targets, "mutex-randarray-32", LOCK, 100, 100, 100);
    Runs.add(targets, "mutex-randarray-32", MONITOR, 50, 50, 50);
    Runs.add(targets, "mutex-randarray-32", CONTROL, 98, 101, 103);
    targets.write(Section.TARGETS.fileIn(folder));
    Results real = new Results();
    Runs.add(real, "real/json-large", OURS, 30);
    Runs.add(real, "real/json-large", FIXED_POOL, 0);
    real.write(Section.REAL_WORK.fileIn(folder));
    Path page = Files.copy(Path.of("..", "docs", "performance.md"), folder.resolve("page.md"));
    String overload = part(page, "overload");

    new Renderer(folder, page).render();

    assertHas(page, "targets", "| 160/s | 100/s | 1.6 (1.0 to 9.0) | - | unclear |");
    assertHas(
        page,
        "targets",
        "Runs of each side: 3, of 2 s after 0.5 s of warm-up. Paired slices in a run: 1.");
    assertHas(page, "real-work", "| 30/s | out of heap |");
    assertEquals(overload, part(page, "overload"));
    assertTrue(Files.size(folder.resolve("plots/real-work.png")) > 0);
  }

  @Test
  void sumsUpTheGridByItsWorstCellsAndFillsThePapersPage() throws IOException {
    Results grid = new Results();
    Runs.add(grid, "grid/lock-1us-2cpu-32", OURS, 50, 60, 72);
    Runs.add(grid, "grid/lock-1us-2cpu-32", LOCK, 100, 100, 100);
    Runs.add(grid, "grid/lock-1us-1cpu-32", OURS, 100);
    Runs.add(grid, "grid/lock-1us-1cpu-32", LOCK, 100);
    grid.write(folder.resolve(Renderer.GRID_FILE));
    Results sweeps = new Results();
    Runs.add(sweeps, "sweep/keymap-32", OURS, 7000);
    sweeps.write(Section.SWEEPS.fileIn(folder));
    Path page = Files.copy(Path.of("..", "docs", "performance.md"), folder.resolve("page.md"));
    Path paper = Files.copy(Path.of("..", "docs", "paper.md"), folder.resolve("paper.md"));

    Path more =
        Files.copy(Path.of("..", "docs", "measurements.md"), folder.resolve("measurements.md"));
    new Renderer(folder, page).render();
    assertHas(
        more, "grid", "| lock | 2 | 0.80 | 1 | 0.6 (0.5 to 0.7) at 1 us, 32 threads, 2 CPUs |");
    String judged = GridRule.judge(Cell.all().stream().filter(Cell::isDefault).toList(), grid);
    assertTrue(judged.contains("Cells measured: 2 of 58. It is MISSED by lock."), judged);
    assertHas(paper, "sweeps", "| keymap | 7k/s |");
  }

  @Test
  void theProjectsDataFilesRenderInTablesOfAtMostSixColumns() throws IOException {
    Path page = Files.copy(Path.of("..", "docs", "performance.md"), folder.resolve("page.md"));
    Path paper = Files.copy(Path.of("..", "docs", "paper.md"), folder.resolve("paper.md"));

    new Renderer(Path.of("..", "docs", "results"), page).render();

    assertTrue(Files.readAllLines(page).size() <= 130);
    for (String text :
        List.of(
            part(page, "real-work"),
            part(page, "targets"),
            part(page, "overload"),
            part(paper, "sweeps"))) {
      long bars =
          text.lines()
              .mapToLong(line -> line.chars().filter(letter -> letter == '|').count())
              .max()
              .orElse(0);
      assertTrue(bars > 0 && bars <= 7, text);
    }
  }

  private static void assertHas(Path page, String name, String expected) throws IOException {
    String text = part(page, name).replaceAll("\\s+", " ");
    assertTrue(text.contains(expected), text);
  }

  private static String part(Path page, String name) throws IOException {
    String text = Files.readString(page);
    return text.substring(text.indexOf("begin " + name + " "), text.indexOf("end " + name + " "));
  }
}
