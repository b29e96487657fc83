package dev.malthus.benchmarks;

import static dev.malthus.benchmarks.contenders.Names.LOCK;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Runs;
import dev.malthus.benchmarks.rows.Cell;
import dev.malthus.benchmarks.rows.Row;
import java.util.List;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

class GridTest {
  @Test
  void everyCellGetsTheSameNumberOfRunsWhateverItsRatio() {
    Row fresh = new Cell(Cell.Primitive.LOCK, "0", 2, 1).row();
    Row losing = new Cell(Cell.Primitive.LOCK, "0", 2, 2).row();
    Row winning = new Cell(Cell.Primitive.LOCK, "0", 2, 8).row();
    Results results = new Results();
    Runs.add(results, losing.name(), OURS, 50);
    Runs.add(results, losing.name(), LOCK, 100);
    Runs.add(results, winning.name(), OURS, 200);
    Runs.add(results, winning.name(), LOCK, 100);
    List<Row> rows = List.of(winning, losing, fresh);

    assertEquals(List.of(fresh), Grid.due(rows, results, 1));
    assertEquals(rows, Grid.due(rows, results, 3));
  }

  @Test
  void theDefaultGridHasSixCellsOfEachPrimitiveAndFourOnOneProcessor() {
    List<Cell> cells = chosenBy();

    assertEquals(4, cells.stream().filter(cell -> cell.processors() == 1).count());
    assertEquals(6 * Cell.Primitive.values().length + 4, cells.size());
  }

  @Test
  void optionsReachCellsOutsideTheDefaultGrid() {
    assertEquals(
        List.of(new Cell(Cell.Primitive.QUEUE, "0", 2, 256)),
        chosenBy("--primitives=QUEUE", "--work=0", "--threads=256"));
    assertThrows(IllegalArgumentException.class, () -> chosenBy("--threads=3"));
  }

  private static List<Cell> chosenBy(String... arguments) {
    return CommandLine.populateCommand(new Grid(), arguments).chosenCells();
  }
}
