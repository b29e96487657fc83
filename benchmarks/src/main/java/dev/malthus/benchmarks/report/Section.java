package dev.malthus.benchmarks.report;

import dev.malthus.benchmarks.rows.Catalogue;
import dev.malthus.benchmarks.rows.Row;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** A part of the performance page that can be measured by itself. */
public enum Section {
  TARGETS,
  TARGETS_OTHER_JDK,
  NEIGHBOURS,
  MEMORY,
  SWEEPS,
  SIMULATION;

  /** Returns the rows that this section measures. */
  public List<Row> rows() {
    return switch (this) {
      case TARGETS, TARGETS_OTHER_JDK -> Catalogue.targets();
      case NEIGHBOURS -> Catalogue.neighbours();
      case MEMORY -> Catalogue.memory();
      case SWEEPS -> Catalogue.sweeps();
      case SIMULATION -> List.of();
    };
  }

  /** Returns where this section's raw results are kept. */
  public Path fileIn(Path folder) {
    return folder.resolve(this + ".txt");
  }

  /** Returns the name in options, markers and files. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
