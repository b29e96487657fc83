package dev.malthus.benchmarks;

import static dev.malthus.benchmarks.contenders.Names.OURS;

import dev.malthus.benchmarks.rows.Catalogue;
import dev.malthus.benchmarks.rows.Row;
import dev.malthus.benchmarks.rows.Section;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that choose rows, peers and a JVM. */
final class Selection extends JvmOptions {
  @Option(
      names = "--rows",
      paramLabel = "REGEX",
      description = "Rows in whose names this is found. Default: the section targets.")
  @Nullable Pattern rows;

  @Option(
      names = "--peers",
      paramLabel = "REGEX",
      description =
          "Peers in whose names this is found. Default: all. A paired row keeps its first.")
  Pattern peers = Pattern.compile("");

  List<Row> rows() {
    return rows == null ? Section.TARGETS.rows() : Catalogue.matching(rows);
  }

  boolean includes(String side) {
    return side.equals(OURS) || peers.matcher(side).find();
  }
}
