package dev.malthus.benchmarks.rows;

import static dev.malthus.benchmarks.contenders.Names.FIXED_POOL;
import static dev.malthus.benchmarks.contenders.Names.FORK_JOIN;
import static dev.malthus.benchmarks.contenders.Names.JBOSS;
import static dev.malthus.benchmarks.contenders.Names.JETTY;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.contenders.Names.SEMAPHORE;
import static dev.malthus.benchmarks.driver.Metric.CPU;
import static dev.malthus.benchmarks.driver.Metric.P99;
import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.contenders.HandWrittenLenders;
import dev.malthus.benchmarks.contenders.MalthusLenders;
import dev.malthus.benchmarks.contenders.Permits;
import dev.malthus.benchmarks.contenders.ThreadPool;
import dev.malthus.benchmarks.driver.ClosedLoop;
import dev.malthus.benchmarks.driver.LoadThreads;
import dev.malthus.benchmarks.jmh.ExecutorBenchmark;
import dev.malthus.benchmarks.jmh.JmhTrial;
import dev.malthus.benchmarks.services.Arrivals;
import dev.malthus.benchmarks.services.DatabaseRoute;
import dev.malthus.benchmarks.services.FileRoute;
import dev.malthus.benchmarks.services.HttpService;
import dev.malthus.benchmarks.services.Route;
import dev.malthus.benchmarks.services.Site;
import java.nio.ByteBuffer;
import java.sql.SQLException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The rows of the thread pools on small tasks, and of the HTTP services on the fixed pool. */
final class ExecutorRows {
  private static final String NEIGHBOUR = PrimitiveRows.NEIGHBOUR;
  private static final String JDK_POOLS = "JDK pools";
  private static final int POOL = 64;
  private static final int TARGET_POOL = 32;
  private static final int CLIENTS = 32;

  /** Beside busy threads a task can wait for milliseconds, and a p99 needs many tasks. */
  private static final double P99_SLICE_SECONDS = 0.25;

  /** A server has much code to compile. */
  private static final double HTTP_WARM_UP_SECONDS = 2.5;

  /** A slice starts and ends with all clients idle, so it has to outlast many calls of each. */
  private static final double HTTP_SLICE_SECONDS = 0.15;

  private static final String[] LIBRARIES = {FIXED_POOL, FORK_JOIN, JETTY, JBOSS};

  private ExecutorRows() {}

  static Stream<Row> targets() {
    return Stream.of(
            targets(ExecutorBenchmark.Kind.FIXED, FIXED_POOL, FORK_JOIN, JBOSS),
            targets(ExecutorBenchmark.Kind.BUILT, FIXED_POOL),
            targets(ExecutorBenchmark.Kind.ADAPTIVE, FIXED_POOL))
        .flatMap(List::stream);
  }

  /** The fixed pool has to gain on most loads, and the other two have to be level. */
  private static List<Row> targets(ExecutorBenchmark.Kind kind, String... peers) {
    boolean fixed = kind == ExecutorBenchmark.Kind.FIXED;
    String word = kind.name().toLowerCase(Locale.ROOT);
    String name = fixed ? "executor-" : "executor-" + word + "-";
    String pool = kind.name().charAt(0) + word.substring(1) + " pool of " + TARGET_POOL + ", ";
    JmhTrial one = rounds(1, 1, "0").with("kind", kind).with("workers", TARGET_POOL);
    JmhTrial many = one.inRoundsOf(1000);
    JmhTrial besideBusy = PrimitiveRows.timed(one).with("busyThreads", 2);
    return List.of(
        PrimitiveRows.row(
                name + "10us",
                pool + "rounds of 1,000 tasks, 10 us",
                many.with("work", "10"),
                peers)
            .target(RATE, Row.LEVEL, FIXED_POOL),
        PrimitiveRows.row(
                name + "1us", pool + "rounds of 1,000 tasks, 1 us", many.with("work", "1"), peers)
            .target(RATE, fixed ? 1.15 : Row.LEVEL, FIXED_POOL),
        PrimitiveRows.row(name + "no-work", pool + "rounds of 1,000 tasks, no work", many, peers)
            .target(RATE, fixed ? 2.5 : Row.LEVEL, FIXED_POOL),
        PrimitiveRows.row(name + "ping", pool + "one task at a time", one, peers)
            .target(RATE, fixed ? 1.3 : Row.LEVEL, FIXED_POOL),
        PrimitiveRows.row(
                name + "ping-busy",
                pool + "one task at a time, beside 2 busy threads",
                besideBusy,
                peers)
            .inSlicesOf(P99_SLICE_SECONDS)
            .target(P99, 1.25, FIXED_POOL));
  }

  static Stream<Row> neighbours() {
    return Stream.concat(neighboursWithTargets(), levelNeighbours());
  }

  private static Stream<Row> neighboursWithTargets() {
    return Stream.of(
        burst("executor-burst", POOL, 1, LIBRARIES)
            .target(RATE, 3, FIXED_POOL)
            .target(RATE, 1.1, FORK_JOIN),
        fanOut("executor-fan-out", POOL, LIBRARIES)
            .target(RATE, 1.7, FIXED_POOL)
            .target(RATE, 1, FORK_JOIN),
        Row.paired(
                "executor-trickle",
                "A pool of 64 gets one small task every 200 us",
                side -> () -> Arrivals.trickle(ThreadPool.named(side, POOL)),
                FIXED_POOL)
            .withHeap(128)
            .target(CPU, 0.75, FIXED_POOL),
        http(
                NEIGHBOUR + "http-database",
                "An HTTP service queries H2 through pools of 5",
                JDK_POOLS,
                side -> side.equals(OURS) ? ourDatabase() : jdkDatabase())
            .target(RATE, 1, JDK_POOLS));
  }

  private static Stream<Row> levelNeighbours() {
    return Stream.of(
            http(
                "http-files",
                "An HTTP service compresses files for 32 clients",
                FIXED_POOL,
                side -> new FileRoute(Site.configured())),
            ping(NEIGHBOUR + "executor-ping-1cpu").onProcessors(1),
            burst("executor-burst-2-threads", 2, 1, FIXED_POOL),
            burst("executor-burst-8-submitters", POOL, 8, FIXED_POOL),
            burst(NEIGHBOUR + "executor-burst-8-threads", 8, 1, FIXED_POOL),
            burst(NEIGHBOUR + "executor-burst-1cpu", POOL, 1, FIXED_POOL).onProcessors(1),
            fanOut(NEIGHBOUR + "executor-fan-out-2-threads", 2, FIXED_POOL),
            fanOut(NEIGHBOUR + "executor-fan-out-256-threads", 256, FIXED_POOL),
            sleep("executor-sleep", POOL),
            sleep(NEIGHBOUR + "executor-sleep-backlog", 4 * POOL))
        .map(PrimitiveRows::level);
  }

  private static Row burst(String name, int pool, int submitters, String... peers) {
    String what =
        "10,000 empty tasks at once" + (submitters > 1 ? " from " + submitters + " threads" : "");
    return row(name, pool, what, rounds(submitters, 10_000, "0"), peers);
  }

  private static Row fanOut(String name, int pool, String... peers) {
    return row(name, pool, "16 small tasks at once", rounds(1, 16, "writes"), peers);
  }

  private static Row ping(String name) {
    return row(name, POOL, "one empty task after another", rounds(1, 1, "0"), FIXED_POOL);
  }

  private static Row sleep(String name, int tasks) {
    return row(
        name, POOL, tasks + " sleeps of 2 ms at once", rounds(1, tasks, "sleep"), FIXED_POOL);
  }

  private static JmhTrial rounds(int submitters, int tasks, String work) {
    return JmhTrial.of(ExecutorBenchmark.class, submitters).inRoundsOf(tasks).with("work", work);
  }

  private static Row row(String name, int pool, String what, JmhTrial trial, String... peers) {
    return PrimitiveRows.row(
            name, "A pool of " + pool + " gets " + what, trial.with("workers", pool), peers)
        .withHeap(256);
  }

  private interface Routes {
    Route of(String side) throws SQLException;
  }

  private static Row http(String name, String description, String peer, Routes routes) {
    ClosedLoop clients = new ClosedLoop(CLIENTS, LoadThreads::platform, 0.3);
    return Row.paired(
            name,
            description,
            side ->
                () ->
                    clients.start(
                        new HttpService(
                            ThreadPool.named(side.equals(OURS) ? OURS : FIXED_POOL, POOL),
                            routes.of(side))),
            peer)
        .inSlicesOf(HTTP_SLICE_SECONDS)
        .withWarmUp(HTTP_WARM_UP_SECONDS)
        .withHeap(256);
  }

  private static Route ourDatabase() throws SQLException {
    return new DatabaseRoute(
        MalthusLenders::resources,
        MalthusLenders.buffers(DatabaseRoute.POOL_SIZE, DatabaseRoute.BUFFER_BYTES));
  }

  private static Route jdkDatabase() throws SQLException {
    return new DatabaseRoute(
        connections ->
            HandWrittenLenders.onSemaphore(
                connections, Permits.named(SEMAPHORE, connections.size())),
        HandWrittenLenders.onQueue(
            Stream.generate(() -> ByteBuffer.allocate(DatabaseRoute.BUFFER_BYTES))
                .limit(DatabaseRoute.POOL_SIZE)
                .toList()));
  }
}
