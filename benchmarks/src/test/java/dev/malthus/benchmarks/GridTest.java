package dev.malthus.benchmarks;

import static dev.malthus.benchmarks.contenders.Names.LOCK;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Runs;
import dev.malthus.benchmarks.rows.Cell;
import java.util.List;
import org.junit.jupiter.api.Test;

class GridTest {
  @Test
  void goesOnWithCellsNotYetRunAndRepeatsOnlyTheLosers() {
    Cell fresh = new Cell(Cell.Primitive.LOCK, "0", 2, 1);
    Cell losing = new Cell(Cell.Primitive.LOCK, "0", 2, 2);
    Cell level = new Cell(Cell.Primitive.LOCK, "0", 2, 8);
    Results results = new Results();
    Runs.add(results, losing.row().name(), OURS, 94);
    Runs.add(results, losing.row().name(), LOCK, 100);
    Runs.add(results, level.row().name(), OURS, 96);
    Runs.add(results, level.row().name(), LOCK, 100);
    List<Cell> cells = List.of(level, losing, fresh);

    assertEquals(List.of(List.of(fresh)), List.copyOf(new Grid().due(cells, results, 1)));
    assertEquals(List.of(List.of(fresh, losing)), List.copyOf(new Grid().due(cells, results, 2)));
  }
}
