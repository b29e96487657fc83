package dev.malthus.benchmarks;

import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.jmh.JmhTrial;
import dev.malthus.benchmarks.referee.Jvm;
import dev.malthus.benchmarks.referee.Referee;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.rows.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.options.CommandLineOptionException;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.Options;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Runs chosen rows in JMH's own forks, with its own output, options and profilers. */
@Command(
    name = "Jmh",
    description =
        "Runs chosen rows under JMH. A row that JMH cannot measure gets one run of the driver.")
public final class Jmh implements Callable<Integer> {
  @Mixin Selection selection = new Selection();

  @Parameters(paramLabel = "JMH_OPTION", description = "After --, such as: -f 1 -prof gc -t 16")
  List<String> jmhArguments = new ArrayList<>();

  /** Runs the command; {@code --help} lists the options. */
  public static void main(String[] arguments) {
    Commands.exitAfter(new Jmh(), arguments);
  }

  @Override
  public Integer call() throws RunnerException, IOException, InterruptedException {
    Options given = parseJmhArguments();
    Jvm jvm = selection.jvm();
    Table table = new Table("Row", "Side", "Rate");
    for (Row row : selection.rows()) {
      for (String side : row.sideNames().stream().filter(selection::includes).toList()) {
        if (row.trial(side) instanceof JmhTrial trial) {
          Options options =
              trial
                  .options()
                  .parent(given)
                  .threads(given.getThreads().orElse(trial.threads()))
                  .jvm(jvm.executable())
                  .jvmArgsPrepend(jvm.optionsFor(row, side).toArray(String[]::new))
                  .build();
          for (RunResult run : new Runner(options).run()) {
            Result<?> rate = Objects.requireNonNull(run.getSecondaryResults().get(RATE.name()));
            table.add(row.name(), side, RATE.format(rate.getScore()));
          }
        } else {
          Results results = new Referee(List.of(jvm), 1).race(row, side::equals, row.schedule());
          table.add(row.name(), side, results.format(row, side, RATE));
        }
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
}
