package dev.malthus.benchmarks.rows;

import static dev.malthus.benchmarks.contenders.Names.ADAPTIVE;
import static dev.malthus.benchmarks.contenders.Names.GRADIENT;
import static dev.malthus.benchmarks.contenders.Names.MAX_CALLERS;
import static dev.malthus.benchmarks.contenders.Names.TOMCAT;
import static dev.malthus.benchmarks.contenders.Names.VEGAS;
import static dev.malthus.benchmarks.driver.Metric.GOODPUT;
import static dev.malthus.benchmarks.driver.Metric.HEALTH;
import static dev.malthus.benchmarks.driver.Metric.MEDIAN;
import static dev.malthus.benchmarks.driver.Metric.RECOVERY;
import static dev.malthus.benchmarks.driver.Metric.SERVED;

import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.overload.Overload;
import dev.malthus.benchmarks.overload.Overload.Site;
import java.util.ArrayList;
import java.util.List;

/** The rows of the limiter. */
public final class OverloadRows {
  /** The offered loads of the plot, in percent of the capacity. */
  public static final List<Integer> PERCENTS = List.of(50, 100, 150, 200, 300);

  private static final double MILLISECOND = 1e6;
  private static final String[] PEERS = {TOMCAT, ADAPTIVE, VEGAS, GRADIENT};

  private OverloadRows() {}

  /** Returns the row that parses at one of the {@link #PERCENTS}. */
  public static Row parsing(int percent) {
    return percent == 200
        ? parsing("", "Parsing, at twice the capacity", false)
        : row(
            "parsing-" + percent,
            "Parsing, at " + percent + "% of the capacity",
            new Overload(Site.PARSING, percent / 100.0, false, false),
            TOMCAT,
            VEGAS,
            GRADIENT,
            MAX_CALLERS);
  }

  static List<Row> all() {
    List<Row> rows = new ArrayList<>(PERCENTS.stream().map(OverloadRows::parsing).toList());
    rows.add(
        withParsingTargets(
            row(
                "parsing-long",
                "Parsing, at twice the capacity for 30 s",
                new Overload(Site.PARSING, 2, false, false),
                new Schedule(5, 30),
                VEGAS)));
    rows.add(parsing("-virtual", "Parsing, on virtual threads", true).onVirtualThreads());
    rows.add(connections("", "Four connections, at twice the capacity", false));
    rows.add(
        connections("-virtual", "Four connections, on virtual threads", true).onVirtualThreads());
    rows.add(
        row(
                "mixed",
                "A costly route at 1.7 times the capacity, among cheap ones",
                new Overload(Site.MIXED, 1.7, false, false),
                PEERS)
            .target(GOODPUT, 0.8)
            .target(SERVED, 0.99)
            .target(HEALTH, 50 * MILLISECOND));
    rows.add(below("mixed-60", "Those routes, at 60%", Site.MIXED, 0.6));
    rows.add(below("connections-90", "Four connections, at 90%", Site.CONNECTIONS, 0.9));
    rows.add(below("sleeps", "1,600 sleeps of 40 ms a second", Site.SLEEPS, 0.999));
    rows.add(
        row(
                "recovery",
                "Parsing, after the overload has ended",
                new Overload(Site.PARSING, 2, false, true),
                PEERS)
            .target(RECOVERY, 2_000 * MILLISECOND));
    return rows;
  }

  private static Row parsing(String suffix, String description, boolean virtual) {
    return withParsingTargets(
        row(
            "parsing" + suffix,
            description,
            new Overload(Site.PARSING, 2, virtual, false),
            peers(virtual)));
  }

  private static Row withParsingTargets(Row row) {
    return row.target(GOODPUT, 0.85)
        .target(MEDIAN, 50 * MILLISECOND)
        .target(HEALTH, 50 * MILLISECOND);
  }

  private static Row connections(String suffix, String description, boolean virtual) {
    return row(
            "connections" + suffix,
            description,
            new Overload(Site.CONNECTIONS, 2, virtual, false),
            peers(virtual))
        .target(GOODPUT, 0.95)
        .target(MEDIAN, 60 * MILLISECOND);
  }

  private static String[] peers(boolean virtual) {
    return virtual ? new String[] {TOMCAT} : PEERS;
  }

  private static Row below(String name, String description, Site site, double share) {
    return row(name, description, new Overload(site, share, false, false), PEERS)
        .target(SERVED, 0.99);
  }

  private static Row row(String name, String description, Overload load, String... peers) {
    // The compiler takes up to a fifth of the machine in the first seconds of parsing behind a
    // server.
    Schedule length =
        load.site() == Site.PARSING ? new Schedule(5, load.ends() ? 4 : 10) : new Schedule(3, 4);
    return row(name, description, load, length, peers);
  }

  private static Row row(
      String name, String description, Overload load, Schedule length, String... peers) {
    return new Row("overload/" + name, description, length)
        .sides(side -> schedule -> load.measure(side, schedule), peers)
        .withHeap(2048)
        .onHugePages();
  }
}
