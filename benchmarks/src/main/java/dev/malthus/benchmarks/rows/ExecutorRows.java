package dev.malthus.benchmarks.rows;

import static dev.malthus.benchmarks.contenders.Names.FIXED_POOL;
import static dev.malthus.benchmarks.contenders.Names.FORK_JOIN;
import static dev.malthus.benchmarks.contenders.Names.JBOSS;
import static dev.malthus.benchmarks.contenders.Names.JETTY;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.contenders.Names.SEMAPHORE;
import static dev.malthus.benchmarks.driver.Metric.CPU;
import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.contenders.HandWrittenLenders;
import dev.malthus.benchmarks.contenders.MalthusLenders;
import dev.malthus.benchmarks.contenders.Permits;
import dev.malthus.benchmarks.contenders.ThreadPool;
import dev.malthus.benchmarks.driver.ClosedLoop;
import dev.malthus.benchmarks.driver.LoadThreads;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.driver.Trial;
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
import java.util.concurrent.Callable;
import java.util.stream.Stream;

/** The rows of the fixed pool, and of the HTTP services that run on it. */
final class ExecutorRows {
  private static final String NEIGHBOUR = PrimitiveRows.NEIGHBOUR;
  private static final String JDK_POOLS = "JDK pools";
  private static final int POOL = 64;
  private static final int CLIENTS = 32;

  /** A server has much code to compile. */
  private static final Schedule HTTP = new Schedule(2.5, 1.5);

  private static final String[] LIBRARIES = {FIXED_POOL, FORK_JOIN, JETTY, JBOSS};

  private ExecutorRows() {}

  static Stream<Row> targets() {
    return Stream.of(
        burst("executor-burst", POOL, 1, LIBRARIES)
            .target(RATE, 3, FIXED_POOL)
            .target(RATE, 1.1, FORK_JOIN),
        fanOut("executor-fan-out", POOL, LIBRARIES)
            .target(RATE, 1.7, FIXED_POOL)
            .target(RATE, 1, FORK_JOIN),
        new Row(
                "executor-trickle",
                "A pool of 64 gets one small task every 200 us",
                new Schedule(0.6, 0.6))
            .sides(
                side -> schedule -> Arrivals.trickle(ThreadPool.named(side, POOL), schedule),
                FIXED_POOL)
            .withHeap(128)
            .target(CPU, 0.75, FIXED_POOL),
        new Row(NEIGHBOUR + "http-database", "An HTTP service queries H2 through pools of 5", HTTP)
            .side(OURS, http(OURS, ExecutorRows::ourDatabase))
            .side(JDK_POOLS, http(FIXED_POOL, ExecutorRows::jdkDatabase))
            .withHeap(256)
            .target(RATE, 1, JDK_POOLS));
  }

  static Stream<Row> neighbours() {
    return Stream.of(
            new Row("http-files", "An HTTP service compresses files for 32 clients", HTTP)
                .sides(side -> http(side, () -> new FileRoute(Site.configured())), FIXED_POOL)
                .withHeap(256),
            ping("executor-ping"),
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

  private static Trial http(String side, Callable<Route> route) {
    return schedule ->
        new ClosedLoop(CLIENTS, LoadThreads::platform, 0.3)
            .measure(new HttpService(ThreadPool.named(side, POOL), route.call()), schedule);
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
