package dev.malthus.benchmarks.referee;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.StringJoiner;

/** A table in aligned Markdown, which reads as well in a terminal as on a page. */
public final class Table {
  private final List<List<String>> lines = new ArrayList<>();

  /** Creates a table with its headings. */
  public Table(String... headings) {
    lines.add(List.of(headings));
  }

  /** Adds a line, with a cell for each heading. */
  public void add(String... cells) {
    lines.add(List.of(cells));
  }

  @Override
  public String toString() {
    int[] widths = new int[lines.get(0).size()];
    for (List<String> cells : lines) {
      for (int column = 0; column < widths.length; column++) {
        widths[column] = Math.max(widths[column], cells.get(column).length());
      }
    }
    StringBuilder text = new StringBuilder(line(lines.get(0), widths, " "));
    text.append(line(Collections.nCopies(widths.length, ""), widths, "-"));
    lines.stream().skip(1).forEach(cells -> text.append(line(cells, widths, " ")));
    return text.toString();
  }

  private static String line(List<String> cells, int[] widths, String filler) {
    StringJoiner line = new StringJoiner("|", "|", "|\n");
    for (int column = 0; column < widths.length; column++) {
      String cell = cells.get(column);
      line.add(filler + cell + filler.repeat(widths[column] - cell.length() + 1));
    }
    return line.toString();
  }
}
