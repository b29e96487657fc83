package dev.malthus.benchmarks.rows;

import java.util.List;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** All rows, by group and by name. */
public final class Catalogue {
  private Catalogue() {}

  /** Returns the rows that carry the speed targets. */
  public static List<Row> targets() {
    return Stream.of(ExecutorRows.targets(), PrimitiveRows.targets(), PoolRows.targets())
        .flatMap(List::stream)
        .toList();
  }

  /** Returns the rows that check that no target is met at the expense of a similar load. */
  public static List<Row> neighbours() {
    return Stream.of(ExecutorRows.neighbours(), PrimitiveRows.neighbours(), PoolRows.neighbours())
        .flatMap(List::stream)
        .toList();
  }

  /** Returns the rows that carry the memory and scaling targets. */
  public static List<Row> memory() {
    return MemoryRows.all();
  }

  /** Returns the rows of all sweeps. */
  public static List<Row> sweeps() {
    return Sweep.all().stream().flatMap(sweep -> sweep.rows().stream()).toList();
  }

  /** Returns the row with a name. */
  public static Row named(String name) {
    return all()
        .filter(row -> row.name().equals(name))
        .findFirst()
        .orElseThrow(() -> noSuchRow("is named", name));
  }

  /** Returns the rows in whose names a pattern is found; there must be some. */
  public static List<Row> matching(Pattern pattern) {
    List<Row> rows = all().filter(row -> pattern.matcher(row.name()).find()).toList();
    if (rows.isEmpty()) {
      throw noSuchRow("matches", pattern.pattern());
    }
    return rows;
  }

  /** Lazy, since every JVM of a race looks up its row, and most need only the first group. */
  private static Stream<Row> all() {
    return Stream.<Supplier<List<Row>>>of(
            Catalogue::targets, Catalogue::neighbours, Catalogue::memory, Catalogue::sweeps)
        .flatMap(group -> group.get().stream());
  }

  private static IllegalArgumentException noSuchRow(String relation, String text) {
    return new IllegalArgumentException(
        "no row " + relation + " '" + text + "'; Compare --list --rows . shows them all");
  }
}
