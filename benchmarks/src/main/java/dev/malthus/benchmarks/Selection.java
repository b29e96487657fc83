package dev.malthus.benchmarks;

import dev.malthus.benchmarks.referee.Jvm;
import dev.malthus.benchmarks.rows.Catalogue;
import dev.malthus.benchmarks.rows.Row;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import picocli.CommandLine.Option;

/** The options that choose rows, peers and a JVM. */
final class Selection {
  @Option(
      names = "--rows",
      paramLabel = "REGEX",
      description = "Rows in whose names this is found. Default: the speed targets.")
  Pattern rows = Pattern.compile("^[^/]*$");

  @Option(
      names = "--peers",
      paramLabel = "REGEX",
      description = "Peers in whose names this is found. Default: all.")
  Pattern peers = Pattern.compile("");

  @Option(names = "--java-home", paramLabel = "FOLDER", description = "Default: this JDK.")
  Path javaHome = Jvm.currentHome();

  @Option(names = "--jvm-arg", paramLabel = "OPTION", description = "For both sides; repeatable.")
  List<String> jvmArguments = new ArrayList<>();

  @Option(names = "--help", usageHelp = true, description = "Shows this help.")
  boolean help;

  List<Row> rows() {
    return Catalogue.matching(rows);
  }

  boolean includes(String side) {
    return side.equals(Row.OURS) || peers.matcher(side).find();
  }

  Jvm jvm() {
    return new Jvm(javaHome, jvmArguments);
  }
}
