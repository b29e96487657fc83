package dev.malthus.benchmarks;

import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.driver.Metric.CPU;
import static dev.malthus.benchmarks.driver.Metric.HEALTH;
import static dev.malthus.benchmarks.driver.Metric.P99;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.referee.Jvm;
import dev.malthus.benchmarks.referee.Referee;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.report.PageTables;
import dev.malthus.benchmarks.report.RaceTables;
import dev.malthus.benchmarks.rows.Catalogue;
import dev.malthus.benchmarks.rows.Row;
import dev.malthus.benchmarks.services.Site;
import java.io.IOException;
import java.util.List;
import java.util.Set;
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
      Stream.of("queue-work-4", "executor-1us", "semaphore-work-32").map(Catalogue::named).toList();
  private final List<Service> adaptive =
      List.of(new Service("real/html-http-growing", 2.5, 2), new Service("mixed/waiting", 1, 1.5));
  private final Service overload = new Service("overload/mixed", 1, 2);
  private final Service files = new Service("http-files", 2, 0.9);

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
    print("The three swaps, against the JDK's classes", paired, CPU);
    print(
        "The adaptive pool, against newFixedThreadPool(200)",
        adaptive.stream().map(Service::row).toList(),
        P99);
    print("The limiter in overload, against stock Tomcat", List.of(overload.row()), HEALTH);
    print("The fixed pool in a service, against newFixedThreadPool", List.of(files.row()), P99);
    System.out.println(
        """
        A ratio is our figure over the peer's, and its range is over separate sets of JVMs.
        The column after it is a ratio too, and there lower is better.
        The JVMs of the swaps and of the file service take turns in short slices, beside a control,
        which is a second JVM of the JDK's class. The others take turns in whole runs.
        p99 is the time within which 99 calls in 100 were answered.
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
    for (Service service : Stream.concat(adaptive.stream(), Stream.of(overload, files)).toList()) {
      race(new Referee(jvms, SERVICE_ROUNDS), service.row(), service.schedule());
    }
  }

  private void race(Referee referee, Row row, Schedule schedule)
      throws IOException, InterruptedException {
    results.addAll(referee.race(row, Set.of(OURS, row.firstPeer())::contains, schedule));
  }

  private void print(String title, List<Row> rows, Metric beside) {
    System.out.println(title + ":\n\n" + PageTables.ratios(rows, results, beside));
  }
}
