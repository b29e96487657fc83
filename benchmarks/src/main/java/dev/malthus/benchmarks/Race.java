package dev.malthus.benchmarks;

import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.driver.Metric.P99;

import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.referee.Jvm;
import dev.malthus.benchmarks.referee.Referee;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.report.RaceTables;
import dev.malthus.benchmarks.rows.Catalogue;
import dev.malthus.benchmarks.rows.Row;
import dev.malthus.benchmarks.services.Site;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** What {@code mvn -q -Pcompare} runs: Malthus against the JDK, in about three minutes. */
public final class Race {

  /** The fewest whole runs that have a range; a third would take 40 seconds more. */
  private static final int SERVICE_ROUNDS = 2;

  private record Service(Row row, Schedule schedule) {
    Service(String row, double warmUpSeconds, double measuredSeconds) {
      this(Catalogue.named(row), new Schedule(warmUpSeconds, measuredSeconds));
    }
  }

  private final List<Row> paired =
      Stream.of("queue-work-32", "executor-1us", "semaphore-work-32", "resource-pool-work-32")
          .map(Catalogue::named)
          .toList();

  private final List<Service> adaptive =
      List.of(
          new Service("real/html-http", 3.5, 3.5),
          new Service("real/h2", 2, 1),
          new Service("real/socket-20ms", 1.3, 1));

  private final Service files = new Service("http-files", 0.7, 0.5);

  private final Results results = new Results();

  private Race() {}

  /** Runs the race. It has no arguments; the property {@code compare.folder} names a folder. */
  public static void main(String[] arguments) {
    int status = Commands.statusOf(new Race()::run);
    // Inside Maven, exiting leaves our message as the last line, with no stack trace under it.
    if (status != 0) {
      System.exit(status);
    }
  }

  private int run() throws IOException, InterruptedException {
    Site site = Site.configured();
    System.err.println(
        ("Racing Malthus against JDK " + Runtime.version().feature())
            + (" on " + Runtime.getRuntime().availableProcessors() + " processors;")
            + (" the file service has " + site.summary() + "."));
    measure();
    System.out.println("\nWhat each side did:\n");
    System.out.println(RaceTables.rates(paired, results));
    System.out.println("The primitives and the fixed pool against the JDK's classes:\n");
    System.out.println(table(paired, "Control", verdict -> verdict.control().toString()));
    System.out.println(
        "The adaptive pool against newFixedThreadPool, with 200 threads and 200 clients:\n");
    System.out.println(services(adaptive));
    System.out.println("The fixed pool against newFixedThreadPool, in a service:\n");
    System.out.println(services(List.of(files)));
    System.out.println(
        """
        The ratio is our rate over the JDK's, and its range is over separate sets of JVMs.
        The primitives' JVMs take turns in slices of 80 ms; the control is the JDK against itself.
        The services take turns in whole runs. p99 is the time within which 99 calls in 100 were answered.
        Faster or slower means by over 5%, and by more than the control is off, with every set agreeing.
        Level means within 5%, with every set and the control within 10%. Anything else is unclear.
        Every response was checked, and nothing was still lent at the end.
        docs/performance.md has the method and many more loads.""");
    return 0;
  }

  private void measure() throws IOException, InterruptedException {
    List<Jvm> jvms = List.of(new Jvm(Jvm.currentHome()));
    for (Row row : paired) {
      race(new Referee(jvms, Referee.SETS), row, row.schedule());
    }
    for (Service service : Stream.concat(adaptive.stream(), Stream.of(files)).toList()) {
      race(new Referee(jvms, SERVICE_ROUNDS), service.row(), service.schedule());
    }
  }

  private void race(Referee referee, Row row, Schedule schedule)
      throws IOException, InterruptedException {
    results.addAll(referee.race(row, Set.of(OURS, row.firstPeer())::contains, schedule));
  }

  private Table services(List<Service> services) {
    return table(
        services.stream().map(Service::row).toList(),
        "p99: ours, JDK's",
        verdict ->
            results.format(verdict.row(), OURS, P99)
                + ", "
                + results.format(verdict.row(), verdict.row().firstPeer(), P99));
  }

  private Table table(List<Row> rows, String heading, Function<Verdict, String> detail) {
    Table table = new Table("Load", "Malthus", "JDK", "Ratio (range)", heading, "Malthus is");
    for (Row row : rows) {
      Verdict verdict = Verdict.against(row.firstPeer(), row, results);
      table.add(
          row.description(),
          verdict.figureOf(OURS),
          verdict.figureOf(row.firstPeer()),
          verdict.comparison().toString(),
          detail.apply(verdict),
          verdict.word());
    }
    return table;
  }
}
