package dev.malthus.benchmarks;

import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.driver.Metric.P99;

import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.referee.Jvm;
import dev.malthus.benchmarks.referee.Referee;
import dev.malthus.benchmarks.referee.Results;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.referee.Verdict;
import dev.malthus.benchmarks.rows.Catalogue;
import dev.malthus.benchmarks.rows.Row;
import dev.malthus.benchmarks.services.Site;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** What {@code mvn -q -Pcompare} runs: Malthus against the JDK, in under three minutes. */
public final class Race {

  private static final int MOST_ROUNDS = 3;

  /** Counts from the start of Maven, so that downloads and a slow machine cost rounds, not time. */
  private static final long BUDGET_MILLIS = 165_000;

  private record Entry(Row row, Schedule schedule) {
    Entry(String row, double warmUpSeconds, double measuredSeconds) {
      this(Catalogue.named(row), new Schedule(warmUpSeconds, measuredSeconds));
    }
  }

  private final List<Entry> adaptive =
      List.of(
          new Entry("real/html-http", 3.5, 3.5),
          new Entry("real/h2", 2, 1),
          new Entry("real/socket-20ms", 1.3, 1));

  private final List<Entry> others =
      List.of(
          new Entry("executor-burst", 0.15, 0.3),
          new Entry("mutex-randarray-32", 0.15, 0.3),
          new Entry("queue-work-32", 0.15, 0.3),
          new Entry("neighbour/resource-pool-short-32", 0.15, 0.3),
          new Entry("http-files", 0.7, 0.5));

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
    System.out.println(
        "\nThe adaptive pool against newFixedThreadPool, with 200 threads and 200 clients:\n");
    System.out.println(
        table(
            adaptive,
            "p99: ours, JDK's",
            row ->
                results.format(row, OURS, P99) + ", " + results.format(row, row.firstPeer(), P99)));
    System.out.println("The fixed pool and the primitives against the JDK's classes:\n");
    System.out.println(table(others, "JDK's class", Row::firstPeer));
    System.out.println(
        """
        Each rate is the median of a few short runs, each in its own JVM.
        The ratio is our rate over the JDK's, and its spread is that of the single rounds.
        Faster or slower means by over 5% with every round agreeing, or by over 30% in a single run.
        p99 is the time within which 99 calls in 100 were answered.
        Every response was checked, and nothing was still lent at the end.
        docs/performance.md has the method and many more loads.""");
    return 0;
  }

  private void measure() throws IOException, InterruptedException {
    Referee referee = new Referee(List.of(new Jvm(Jvm.currentHome(), List.of())), 1);
    Map<Entry, Long> lastMillis = new HashMap<>();
    for (int round = 1; round <= MOST_ROUNDS; round++) {
      for (Entry entry : Stream.concat(adaptive.stream(), others.stream()).toList()) {
        long start = uptimeMillis();
        if (round == 1 || start + lastMillis.getOrDefault(entry, 0L) < BUDGET_MILLIS) {
          Row row = entry.row();
          System.err.print("Round " + round + ": ");
          results.addAll(
              referee.race(row, Set.of(OURS, row.firstPeer())::contains, entry.schedule()));
          lastMillis.put(entry, uptimeMillis() - start);
        }
      }
    }
  }

  private static long uptimeMillis() {
    return ManagementFactory.getRuntimeMXBean().getUptime();
  }

  private Table table(List<Entry> entries, String heading, Function<Row, String> detail) {
    Table table =
        new Table("Load", "Malthus", "JDK", heading, "Runs", "Ratio (spread)", "Malthus is");
    for (Entry entry : entries) {
      Row row = entry.row();
      Verdict verdict = Verdict.against(row.firstPeer(), row, results);
      table.add(
          row.description(),
          verdict.figureOf(OURS),
          verdict.figureOf(row.firstPeer()),
          detail.apply(row),
          String.valueOf(verdict.rounds()),
          verdict.ratioAndSpread(),
          verdict.word());
    }
    return table;
  }
}
