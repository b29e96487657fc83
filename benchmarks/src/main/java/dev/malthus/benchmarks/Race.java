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
import java.util.List;
import java.util.Set;

/** What {@code mvn -q -Pcompare} runs: Malthus against the JDK, in about two minutes. */
public final class Race {
  private static final int ROUNDS = 3;

  private record Entry(String row, Schedule schedule) {}

  private static final List<Entry> ADAPTIVE =
      List.of(
          new Entry("real/html-http", new Schedule(1.2, 1.5)),
          new Entry("real/json", new Schedule(1, 0.8)),
          new Entry("real/socket-20ms", new Schedule(0.7, 0.6)));

  private static final Schedule BRIEF = new Schedule(0.15, 0.3);

  private static final List<Entry> OTHERS =
      List.of(
          new Entry("executor-burst", BRIEF),
          new Entry("mutex-randarray-32", BRIEF),
          new Entry("queue-work-32", BRIEF),
          new Entry("neighbour/resource-pool-short-32", BRIEF),
          new Entry("http-files", new Schedule(0.6, 0.5)));

  private Race() {}

  /** Runs the race. It has no arguments; the property {@code compare.folder} names a folder. */
  public static void main(String[] arguments) {
    int status = Commands.statusOf(Race::run);
    // Inside Maven, exiting leaves our message as the last line, with no stack trace under it.
    if (status != 0) {
      System.exit(status);
    }
  }

  private static int run() throws IOException, InterruptedException {
    Site site = Site.configured();
    System.err.println(
        ("Racing Malthus against JDK " + Runtime.version().feature())
            + (" on " + Runtime.getRuntime().availableProcessors() + " processors;")
            + (" the file service has " + site.summary() + "."));
    Referee referee = new Referee(List.of(new Jvm(Jvm.currentHome(), List.of())), ROUNDS);
    Table adaptive = race(referee, ADAPTIVE, true);
    Table others = race(referee, OTHERS, false);
    System.out.println(
        "\nThe adaptive pool against newFixedThreadPool, with 200 threads and 200 clients:\n");
    System.out.println(adaptive);
    System.out.println("The fixed pool and the primitives against the JDK's classes:\n");
    System.out.println(others);
    System.out.println(
        ("Medians of "
                + ROUNDS
                + " short runs, each in its own JVM; the spread is that of the rounds.\n")
            + "Faster or slower means by more than 5%, with every round agreeing; the rest is level.\n"
            + "p99 is the time within which 99 calls in 100 were answered.\n"
            + "Every response was checked, and nothing was still lent at the end.\n"
            + "docs/performance.md has the method and many more loads.");
    return 0;
  }

  private static Table race(Referee referee, List<Entry> entries, boolean withWaits)
      throws IOException, InterruptedException {
    Table table =
        new Table(
            "Load",
            "Malthus",
            "JDK",
            withWaits ? "p99: Malthus, JDK" : "The JDK's class",
            "Ratio (spread)",
            "Malthus is");
    for (Entry entry : entries) {
      Row row = Catalogue.named(entry.row());
      String peer = row.firstPeer();
      Results results = referee.race(row, Set.of(OURS, peer)::contains, entry.schedule());
      Verdict verdict = Verdict.against(peer, row, results);
      String waits = results.format(row, OURS, P99) + ", " + results.format(row, peer, P99);
      table.add(
          row.description(),
          verdict.figureOf(OURS),
          verdict.figureOf(peer),
          withWaits ? waits : peer,
          verdict.ratioAndSpread(),
          verdict.word());
    }
    return table;
  }
}
