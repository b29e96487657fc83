package dev.malthus.benchmarks;

import dev.malthus.benchmarks.jmh.RowBenchmark;
import dev.malthus.benchmarks.referee.Jvm;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.rows.Row;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.Options;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Runs chosen rows under JMH. */
@Command(name = "Jmh", description = "Runs chosen rows under JMH.")
public final class Jmh implements Callable<Integer> {
  @Mixin Selection selection = new Selection();

  @Parameters(paramLabel = "JMH_OPTION", description = "After --, such as: -f 1 -prof gc -t 16")
  List<String> jmhArguments = new ArrayList<>();

  /** Runs the command; {@code --help} lists the options. */
  public static void main(String[] arguments) {
    Commands.exitAfter(new Jmh(), arguments);
  }

  @Override
  public Integer call() throws RunnerException {
    Options given = parseJmhArguments();
    Table table = new Table(List.of("Row", "Side", "Threads", "Score"));
    for (Row row : selection.rows()) {
      for (RunResult run : new Runner(options(row, given)).run()) {
        Result<?> score = run.getPrimaryResult();
        String threads = String.valueOf(run.getParams().getThreads());
        table.add(List.of(row.name(), run.getParams().getParam("side"), threads, score.toString()));
      }
    }
    System.out.println();
    System.out.print(table);
    return 0;
  }

  private Options parseJmhArguments() {
    try {
      return new CommandLineOptions(jmhArguments.toArray(String[]::new));
    } catch (CommandLineOptionException failure) {
      throw new IllegalArgumentException("bad JMH option: " + failure.getMessage(), failure);
    }
  }

  private Options options(Row row, Options given) {
    Jvm jvm = selection.jvm();
    return new OptionsBuilder()
        .parent(given)
        .include(RowBenchmark.class.getName())
        .param("row", row.name())
        .param("side", row.sides().stream().filter(selection::includes).toArray(String[]::new))
        .threads(given.getThreads().orElse(row.threads()))
        .operationsPerInvocation(row.operationsPerStep())
        .jvm(jvm.executable().toString())
        .jvmArgsPrepend(jvm.optionsFor(List.of(row)).toArray(String[]::new))
        .shouldFailOnError(true)
        .build();
  }
}
