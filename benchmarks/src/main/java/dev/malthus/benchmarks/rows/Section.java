package dev.malthus.benchmarks.rows;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** A group of rows that has a data file of its own, and can be measured by itself. */
public enum Section {
  REAL_WORK,
  MIXED_WORK,
  OVERLOAD,
  TARGETS,
  TARGETS_OTHER_JDK,
  GATES,
  MEMORY,
  RECOVERY,
  NEIGHBOURS,
  SWEEPS,
  SIMULATION;

  /** Returns the rows that this section measures. */
  public List<Row> rows() {
    return switch (this) {
      case REAL_WORK ->
          RealWorkRows.THREADS.stream()
              .flatMap(threads -> RealWorkRows.at(threads).stream())
              .toList();
      case TARGETS, TARGETS_OTHER_JDK ->
          Stream.concat(PrimitiveRows.targets(), ExecutorRows.targets()).toList();
      case MIXED_WORK -> MixedWorkRows.all();
      case OVERLOAD -> OverloadRows.all();
      case GATES -> GateRows.all();
      case MEMORY -> MemoryRows.all();
      case RECOVERY -> RecoveryRows.all();
      case NEIGHBOURS ->
          Stream.concat(PrimitiveRows.neighbours(), ExecutorRows.neighbours()).toList();
      case SWEEPS -> Sweep.all().stream().flatMap(sweep -> sweep.rows().stream()).toList();
      case SIMULATION -> List.of();
    };
  }

  /** Returns where this section's runs are kept. */
  public Path fileIn(Path folder) {
    return folder.resolve(this + ".tsv");
  }

  /** Returns the name in options, markers and files. */
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
