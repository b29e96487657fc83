package dev.malthus.benchmarks.rows;

import static dev.malthus.benchmarks.contenders.Names.FIXED_POOL;
import static dev.malthus.benchmarks.contenders.Names.FORK_JOIN;
import static dev.malthus.benchmarks.contenders.Names.JETTY;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.contenders.Names.PORTABLE;
import static dev.malthus.benchmarks.contenders.Names.VIRTUAL;
import static dev.malthus.benchmarks.driver.Metric.P99;
import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.contenders.ThreadPool;
import dev.malthus.benchmarks.driver.ClosedLoop;
import dev.malthus.benchmarks.driver.LoadThreads;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.services.Arrivals;
import dev.malthus.benchmarks.services.HtmlJob;
import dev.malthus.benchmarks.services.HttpService;
import dev.malthus.benchmarks.services.Job;
import dev.malthus.benchmarks.services.Jobs;
import dev.malthus.benchmarks.services.SocketJob;
import dev.malthus.benchmarks.services.TaskService;
import dev.malthus.benchmarks.services.UpdateJob;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/** The rows of the adaptive pool: as many clients as threads, on real libraries. */
public final class RealWorkRows {
  /** The number of threads and clients at which the targets are stated. */
  public static final int USUAL_THREADS = 200;

  /** The usual size, and the two at which the gains must also hold. */
  public static final List<Integer> THREADS = List.of(USUAL_THREADS, 50, 800);

  /** The JDK's pool at the smaller sizes that a user might have tuned it to. */
  private static final List<Integer> FIXED_SIZES = List.of(2, 8, 32);

  /** The side of each size of the JDK's pool, the full one included. */
  private static final List<String> FIXED_SIDES =
      Stream.concat(FIXED_SIZES.stream().map(RealWorkRows::fixed), Stream.of(FIXED_POOL)).toList();

  private static final int HEAP_MEGABYTES = 2048;

  /** Two processors take about two seconds to compile a library's hot code. */
  private static final Schedule COMPUTING = new Schedule(2, 3);

  /** jsoup takes longer. */
  private static final Schedule PARSING = new Schedule(3.5, 3.5);

  private static final Schedule WAITING = new Schedule(1, 3);

  /** One wave of large tasks takes seconds, so they warm up on one thread alone. */
  private static final double LARGE = 0;

  /** Small tasks spend this share of the warm-up under load, which warms the pool's code too. */
  private static final double SMALL = 0.2;

  private final int threads;

  private RealWorkRows(int threads) {
    this.threads = threads;
  }

  private interface Load {
    Map<Metric, Double> measure(ThreadPool pool, Schedule schedule) throws Exception;
  }

  /** Returns the rows at a number of threads. */
  public static List<Row> at(int threads) {
    return new RealWorkRows(threads).rows();
  }

  /** Returns the first row, in a JVM that sees a whole node, as in a pod without a CPU limit. */
  static Row htmlWithFalseProcessors() {
    RealWorkRows rows = new RealWorkRows(USUAL_THREADS);
    Row row = new Row("mixed/html-64", "Parsing, in a JVM that reports 64 processors", PARSING);
    Load load = rows.tasks(HtmlJob::new, LARGE);
    return row.withHeap(HEAP_MEGABYTES)
        .onHugePages()
        .withJvmArguments(
            "-XX:ActiveProcessorCount=64", "-XX:ParallelGCThreads=2", "-XX:CICompilerCount=2")
        .side(OURS, schedule -> load.measure(ThreadPool.adaptive(USUAL_THREADS), schedule))
        .side(
            FIXED_POOL,
            schedule -> load.measure(ThreadPool.named(FIXED_POOL, USUAL_THREADS), schedule))
        .side(fixed(2), schedule -> load.measure(ThreadPool.named(FIXED_POOL, 2), schedule))
        .target(RATE, 0.8, fixed(2));
  }

  private List<Row> rows() {
    return List.of(
        gaining(
            2.2,
            0.4,
            row(
                "html",
                "jsoup parses and queries a 500 KB page",
                PARSING,
                tasks(HtmlJob::new, LARGE))),
        gaining(
            1.8,
            0.5,
            row(
                "html-http",
                "An HTTP service parses a 500 KB page for each request",
                PARSING,
                this::overHttp)),
        withSides(
                new Row(
                        named("html-http-growing"),
                        "The HTTP service, in a heap that still has to grow",
                        PARSING)
                    .withGrowingHeap(HEAP_MEGABYTES),
                this::overHttp)
            .target(RATE, 1.8, FIXED_POOL)
            .target(P99, 0.5, FIXED_POOL),
        gaining(
            1.4,
            0.2,
            row("h2", "Five updates to a small H2 table", COMPUTING, tasks(UpdateJob::new, SMALL))),
        gaining(
            1.1,
            0.2,
            row(
                "json",
                "Jackson reads and writes 50 KB",
                COMPUTING,
                tasks(() -> Jobs.json(50), SMALL))),
        nearBest(
            row(
                    "json-large",
                    "Jackson reads and writes 1.5 MB",
                    COMPUTING,
                    tasks(() -> Jobs.json(1536), LARGE))
                .target(RATE, 1, FIXED_POOL)),
        gaining(
            Row.LEVEL,
            0.5,
            row(
                "gzip",
                "gzip of 200 KB",
                new Schedule(0.3, 3),
                tasks(() -> Jobs.gzip(200), LARGE))),
        gaining(
            Row.LEVEL,
            1.1,
            row("sleep", "A sleep of 5 ms", WAITING, tasks(() -> RealWorkRows::sleep, 1))),
        gaining(
            Row.LEVEL,
            1,
            row(
                "socket-2ms",
                "A socket read of 2 ms, then 8 KB of JSON",
                COMPUTING,
                socket(2, 8, SMALL))),
        gaining(
            Row.LEVEL,
            1,
            row(
                "socket-20ms",
                "A socket read of 20 ms, then 8 KB of JSON",
                COMPUTING,
                socket(20, 8, SMALL))),
        gaining(
            2,
            0.7,
            row(
                "socket-large",
                "A socket read of 30 ms, then 600 KB of JSON",
                COMPUTING,
                socket(30, 600, LARGE))),
        nearBest(
            row(
                    "open-loop",
                    "Tasks of 0.3 ms and of 30 ms arrive at 60% load; the short ones are timed",
                    new Schedule(0.5, 3),
                    Arrivals::shortAndLong)
                .target(P99, 1.25, FIXED_POOL)),
        nearBest(
            row(
                    "phases",
                    "Parsing and sleeping in turn, two seconds each",
                    new Schedule(PARSING.warmUpSeconds(), 8),
                    tasks(() -> Jobs.inTurn(new HtmlJob(), RealWorkRows::sleep), LARGE))
                .target(RATE, 1.2, FIXED_POOL)));
  }

  private static void sleep() throws InterruptedException {
    Thread.sleep(5);
  }

  private static String fixed(int size) {
    return "fixed " + size;
  }

  private static Row gaining(double rate, double p99, Row row) {
    return nearBest(row.target(RATE, rate, FIXED_POOL).target(P99, p99, FIXED_POOL));
  }

  private static Row nearBest(Row row) {
    return row.target(RATE, 0.85, FIXED_SIDES.toArray(String[]::new));
  }

  private ClosedLoop clients(double loadedShare) {
    return new ClosedLoop(threads, LoadThreads::platform, loadedShare);
  }

  private Load tasks(Callable<Job> job, double loadedShare) {
    return (pool, schedule) ->
        clients(loadedShare).measure(new TaskService(pool, job.call()), schedule);
  }

  private Load socket(int millis, int kilobytes, double loadedShare) {
    return tasks(() -> new SocketJob(threads, millis, Jobs.json(kilobytes)), loadedShare);
  }

  private Map<Metric, Double> overHttp(ThreadPool pool, Schedule schedule) throws Exception {
    return clients(LARGE).measure(new HttpService(pool, new HtmlJob().asRoute()), schedule);
  }

  private String named(String load) {
    return threads == USUAL_THREADS ? "real/" + load : "real-" + threads + "/" + load;
  }

  private Row row(String name, String description, Schedule usual, Load load) {
    return withSides(
        new Row(named(name), description, usual).withHeap(HEAP_MEGABYTES).onHugePages(), load);
  }

  private Row withSides(Row row, Load load) {
    row.side(OURS, schedule -> load.measure(ThreadPool.adaptive(threads), schedule));
    for (String peer : List.of(FIXED_POOL, FORK_JOIN, JETTY, VIRTUAL)) {
      row.side(peer, schedule -> load.measure(ThreadPool.named(peer, threads), schedule));
    }
    row.side(
        PORTABLE,
        schedule -> load.measure(ThreadPool.adaptiveWithPortableProbe(threads), schedule));
    for (int size : FIXED_SIZES) {
      row.side(fixed(size), schedule -> load.measure(ThreadPool.named(FIXED_POOL, size), schedule));
    }
    return row;
  }
}
