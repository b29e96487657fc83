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

/** What {@code mvn -q -Pcompare} runs: Malthus against the JDK, in about three minutes. */
public final class Race {

  /** The fewest whole runs that have a range, which is enough where the sides are far apart. */
  private static final int WHOLE_RUNS = 2;

  /** Twice the usual slices, since the control has to settle within a gain of some percent. */
  private static final Schedule SWAPS = new Schedule(1, 2 * Row.PAIRED.measuredSeconds());

  private final Results results = new Results();
  private final List<Jvm> jvms = List.of(new Jvm(Jvm.currentHome()));

  private Race() throws IOException, InterruptedException {}

  /** Runs the race. It has no arguments; the property {@code compare.folder} names a folder. */
  public static void main(String[] arguments) {
    int status = Commands.statusOf(() -> new Race().run());
    // Inside Maven, exiting leaves our message as the last line, with no stack trace under it.
    if (status != 0) {
      System.exit(status);
    }
  }

  private int run() throws IOException {
    boolean withFiles = System.getProperty(Site.FOLDER_PROPERTY) != null;
    System.err.println(
        ("Racing Malthus against JDK " + Runtime.version().feature())
            + (" on " + Runtime.getRuntime().availableProcessors() + " processors")
            + (withFiles ? "; the file service has " + Site.configured().summary() + "." : "."));
    List<Row> swaps =
        List.of(
            race("queue-work-4", SWAPS),
            race("executor-1us", SWAPS),
            race("semaphore-work-32", SWAPS));
    List<Row> adaptive =
        List.of(
            race("real/html-http-growing", new Schedule(2.5, 2)),
            race("mixed/waiting", new Schedule(0.6, 3)));
    List<Row> overload = List.of(race("overload/mixed", new Schedule(1, 2)));
    List<Row> files = withFiles ? List.of(race("http-files", new Schedule(2, 0.9))) : List.of();

    System.out.println("\nWhat each side did:\n");
    System.out.println(RaceTables.rates(swaps, results));
    print("The three swaps, against the JDK's classes", swaps, CPU);
    print("The adaptive pool, against newFixedThreadPool(200)", adaptive, P99);
    print("The limiter in overload, against stock Tomcat", overload, HEALTH);
    if (withFiles) {
      print("The fixed pool in a service, against newFixedThreadPool", files, P99);
    }
    System.out.println(
        """
        A ratio is our figure over the peer's, and its range is over separate sets of JVMs.
        The column after it is a ratio too, and there lower is better.
        The JVMs take turns in slices, beside a control, which is a second JVM of the JDK's class.
        Those of the parsing service and of Tomcat take turns in whole runs.
        p99 is the time within which 99 calls in 100 were answered.
        Faster or slower means by over 5%, and by more than the control is off, with every set agreeing.
        Level means within 5%, with every set and the control within 10%. Anything else is unclear.
        Every response was checked, and nothing was still lent at the end.
        docs/performance.md has the method and many more loads.""");
    return 0;
  }

  private Row race(String name, Schedule schedule) throws IOException {
    Row row = Catalogue.named(name);
    Referee referee = new Referee(jvms, row.isPaired() ? Referee.SETS : WHOLE_RUNS);
    results.addAll(referee.race(row, Set.of(OURS, row.firstPeer())::contains, schedule));
    return row;
  }

  private void print(String title, List<Row> rows, Metric beside) {
    System.out.println(title + ":\n\n" + PageTables.ratios(rows, results, beside));
  }
}
