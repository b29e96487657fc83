package dev.malthus.benchmarks.rows;

import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds rows by name. */
public final class Catalogue {
  private Catalogue() {}

  /** Returns the row with a name. */
  public static Row named(String name) {
    return all(name.startsWith("grid/"))
        .filter(row -> row.name().equals(name))
        .findFirst()
        .orElseThrow(() -> noSuchRow("is named", name));
  }

  /**
   * Returns the rows in whose names a pattern is found; there must be some. The hundreds of cells
   * of the grid are looked at only if no other row matches.
   */
  public static List<Row> matching(Pattern pattern) {
    return Stream.of(false, true)
        .map(grid -> all(grid).filter(row -> pattern.matcher(row.name()).find()).toList())
        .filter(rows -> !rows.isEmpty())
        .findFirst()
        .orElseThrow(() -> noSuchRow("matches", pattern.pattern()));
  }

  /** Lazy, since every JVM of a race looks up its row. */
  private static Stream<Row> all(boolean grid) {
    return grid
        ? Cell.all().stream().map(Cell::row)
        : Arrays.stream(Section.values())
            .filter(section -> section != Section.TARGETS_OTHER_JDK)
            .flatMap(section -> section.rows().stream());
  }

  private static IllegalArgumentException noSuchRow(String relation, String text) {
    return new IllegalArgumentException(
        "no row " + relation + " '" + text + "'; Compare --list --rows . shows them all");
  }
}
