package dev.malthus.benchmarks;

import dev.malthus.benchmarks.harness.Metric;
import dev.malthus.benchmarks.harness.Schedule;
import dev.malthus.benchmarks.http.Site;
import dev.malthus.benchmarks.referee.Figures;
import dev.malthus.benchmarks.referee.Jvm;
import dev.malthus.benchmarks.referee.Referee;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.rows.Catalogue;
import dev.malthus.benchmarks.rows.Row;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** What {@code mvn -q -Pcompare} runs: Malthus against the JDK, in under two minutes. */
public final class Race {
  private static final int ROUNDS = 3;
  private static final Schedule SCHEDULE = new Schedule(0.35, 0.5);

  private Race() {}

  /** Runs the race. It has no arguments; the property {@code compare.folder} names a folder. */
  public static void main(String[] arguments) {
    int status = Commands.statusOf(Race::run);
    // Inside Maven, exiting leaves our message as the last line, with no stack trace under it.
    if (status != 0) {
      System.exit(status);
    }
  }

  static List<Row> rows() {
    return Stream.of(
            "executor-burst",
            "executor-fan-out",
            "executor-trickle",
            "mutex-randarray-32",
            "queue-small-32",
            "semaphore-short-32",
            "neighbour/resource-pool-short-32",
            "buffer-pool-32",
            "http-files",
            "neighbour/http-database")
        .map(Catalogue::named)
        .toList();
  }

  private static int run() throws IOException, InterruptedException {
    Site site = Site.configured();
    List<Row> rows = rows();
    System.err.println(
        ("Racing Malthus against JDK " + Runtime.version().feature())
            + (" on " + Runtime.getRuntime().availableProcessors() + " processors;")
            + (" the HTTP service has " + site.summary() + "."));
    Results results =
        new Referee(new Jvm(Jvm.currentHome(), List.of()), ROUNDS, SCHEDULE)
            .race(rows, (row, peer) -> peer.equals(row.firstPeer()));
    System.out.println();
    System.out.println(Figures.table(rows, results, Metric.CPU, Metric.P99, Metric.THREADS));
    System.out.println(
        "Medians of "
            + ROUNDS
            + " short runs, each in its own JVM. Ratio: Malthus's rate over that side's.\n"
            + "p99: the wait to get in; for the executor a round of tasks, for HTTP a request.\n"
            + "The trickle's rate is fixed, so compare its CPU and threads.\n"
            + "Every HTTP response was checked, and nothing was still lent at the end.\n"
            + "docs/performance.md describes the rows.");
    return 0;
  }
}
