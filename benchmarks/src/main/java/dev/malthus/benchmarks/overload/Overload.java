package dev.malthus.benchmarks.overload;

import dev.malthus.benchmarks.driver.ClosedLoop;
import dev.malthus.benchmarks.driver.JitCompiler;
import dev.malthus.benchmarks.driver.LoadThreads;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.driver.Service;
import dev.malthus.benchmarks.driver.Work;
import dev.malthus.benchmarks.overload.Callers.Call;
import dev.malthus.benchmarks.overload.Callers.Phase;
import dev.malthus.benchmarks.services.HtmlJob;
import dev.malthus.benchmarks.services.Job;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;

/**
 * One load on the server.
 *
 * @param site what the routes do
 * @param share the calls to the main route, as a share of what it could serve with no server
 * @param ends whether the measured time follows the overload, at half of the capacity
 */
public record Overload(Site site, double share, boolean virtual, boolean ends) {
  private static final String MAIN = "/main";
  private static final String EMPTY = "/empty";

  /** The load runs for this share of the measured time before that begins. */
  private static final double LEAD = 0.4;

  private static final int CONNECTIONS = 4;
  private static final int QUERY_MILLIS = 10;
  private static final int CHEAP_ROUTES = 4;
  private static final double CHEAP_PER_SECOND = 30;

  /** What the routes do. */
  public enum Site {
    PARSING,
    CONNECTIONS,
    /** The main route computes for 50 ms, and four others compute briefly and wait. */
    MIXED,
    /** Sleeps of 40 ms. Its capacity is that of 64 threads, which is 1,600 a second. */
    SLEEPS
  }

  /** Starts a side's server, measures it and stops it. */
  public Map<Metric, Double> measure(String side, Schedule schedule) throws Exception {
    Map<String, Job> routes = routes();
    Job main = Objects.requireNonNull(routes.get(MAIN));
    double seconds = schedule.measuredSeconds();
    try (Server server = new Server(side, virtual, routes);
        Callers callers = new Callers(server.port())) {
      double warmUp = schedule.warmUpSeconds();
      long preparing = site == Site.PARSING ? schedule.warmUpNanos() / 2 : 0;
      main.prepare(preparing);
      callers.play(
          new Phase(0.7 * warmUp - preparing / 1e9, Map.of(EMPTY, 4_000.0, Server.REFUSED, 500.0)));
      server.newLimiter();
      JitCompiler.awaitQuiet();
      double capacity = 0;
      for (int attempt = 0; attempt < 3; attempt++) {
        capacity = Math.max(capacity, capacity(main, Math.max(warmUp / 10, 0.01)));
      }
      Phase lead = new Phase(ends ? seconds : LEAD * seconds, rates(routes, share * capacity));
      List<Call> calls =
          callers.play(lead, new Phase(seconds, rates(routes, (ends ? 0.5 : share) * capacity)));
      long from = (long) (lead.seconds() * 1e9);
      // Below the capacity, the first moments count too.
      long countedFrom = share < 1 && site != Site.PARSING ? 0 : from;
      return figures(
          calls.stream().filter(call -> call.dueNanos >= countedFrom).toList(),
          countedFrom,
          seconds + (from - countedFrom) / 1e9,
          capacity);
    }
  }

  private Map<String, Job> routes() {
    Map<String, Job> routes = new HashMap<>();
    routes.put(EMPTY, () -> {});
    Semaphore connections = new Semaphore(CONNECTIONS, true);
    int millisecond = Work.turnsFor(1_000);
    routes.put(
        MAIN,
        switch (site) {
          case PARSING -> new HtmlJob();
          case MIXED -> () -> Work.delay(50 * millisecond);
          case SLEEPS -> () -> Work.sleep(40);
          case CONNECTIONS ->
              () -> {
                connections.acquire();
                Work.sleep(QUERY_MILLIS);
                connections.release();
              };
        });
    for (int route = 0; site == Site.MIXED && route < CHEAP_ROUTES; route++) {
      int waitMillis = 2 * route;
      routes.put(
          "/cheap" + route,
          () -> {
            Work.delay(millisecond / 5);
            Work.sleep(waitMillis);
          });
    }
    return routes;
  }

  private static Map<String, Double> rates(Map<String, Job> routes, double mainPerSecond) {
    Map<String, Double> rates = new HashMap<>();
    routes.keySet().forEach(path -> rates.put(path, CHEAP_PER_SECOND));
    rates.remove(EMPTY);
    rates.put(MAIN, mainPerSecond);
    return rates;
  }

  /** Runs the job on as many threads as its bottleneck can use. */
  private double capacity(Job job, double seconds) throws Exception {
    int threads =
        switch (site) {
          case PARSING, MIXED -> Runtime.getRuntime().availableProcessors();
          case CONNECTIONS -> CONNECTIONS;
          case SLEEPS -> 64;
        };
    Service alone =
        new Service() {
          @Override
          public Service.Call newClient() {
            return () -> {
              job.run();
              return true;
            };
          }

          @Override
          public void finish(long calls) {}
        };
    return Objects.requireNonNull(
        new ClosedLoop(threads, LoadThreads::platform, 0)
            .measure(alone, new Schedule(0, seconds))
            .get(Metric.RATE));
  }

  private Map<Metric, Double> figures(List<Call> all, long from, double seconds, double capacity) {
    List<Call> calls = all.stream().filter(call -> !call.path.equals(Callers.HEALTH)).toList();
    List<Call> served =
        calls.stream().filter(call -> call.served && call.path.equals(MAIN)).toList();
    List<Call> owed =
        calls.stream()
            .filter(call -> share < 1 || site != Site.MIXED || !call.path.equals(MAIN))
            .toList();
    Map<Metric, Double> figures = new EnumMap<>(Metric.class);
    figures.put(Metric.RATE, share * capacity);
    figures.put(Metric.GOODPUT, served.size() / seconds / capacity);
    figures.put(
        Metric.SERVED, (double) owed.stream().filter(call -> call.served).count() / owed.size());
    figures.put(Metric.MEDIAN, percentile(served.stream(), 0.5));
    figures.put(
        Metric.HEALTH,
        percentile(all.stream().filter(call -> call.path.equals(Callers.HEALTH)), 0.99));
    if (ends) {
      figures.put(
          Metric.RECOVERY,
          all.stream()
              .filter(call -> !call.served)
              .mapToDouble(call -> call.dueNanos - from)
              .max()
              .orElse(0));
    }
    return figures;
  }

  private static double percentile(Stream<Call> calls, double share) {
    long[] sorted = calls.mapToLong(call -> call.nanos).sorted().toArray();
    return sorted.length == 0 ? Double.NaN : sorted[(int) (share * sorted.length)];
  }
}
