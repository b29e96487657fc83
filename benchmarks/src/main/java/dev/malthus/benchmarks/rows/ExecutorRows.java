package dev.malthus.benchmarks.rows;

import static dev.malthus.benchmarks.harness.Metric.CPU;
import static dev.malthus.benchmarks.harness.Metric.P99;
import static dev.malthus.benchmarks.harness.Metric.RATE;
import static dev.malthus.benchmarks.harness.Metric.THREADS;
import static dev.malthus.benchmarks.rows.Row.OURS;

import dev.malthus.benchmarks.contenders.HandWrittenLenders;
import dev.malthus.benchmarks.contenders.MalthusLenders;
import dev.malthus.benchmarks.contenders.Permits;
import dev.malthus.benchmarks.contenders.ThreadPool;
import dev.malthus.benchmarks.harness.Probing;
import dev.malthus.benchmarks.http.DatabaseRoute;
import dev.malthus.benchmarks.http.FileRoute;
import dev.malthus.benchmarks.http.HttpService;
import dev.malthus.benchmarks.http.Route;
import dev.malthus.benchmarks.http.Site;
import dev.malthus.benchmarks.workloads.LeaseLoop;
import dev.malthus.benchmarks.workloads.Task;
import dev.malthus.benchmarks.workloads.TaskRounds;
import dev.malthus.benchmarks.workloads.Trickle;
import java.sql.SQLException;
import java.util.List;
import java.util.concurrent.Semaphore;

/** The rows of the executor, and of the HTTP service that runs on it. */
final class ExecutorRows {
  private static final String JDK = "newFixedThreadPool";
  private static final String FORK_JOIN = "ForkJoinPool";
  private static final String JETTY = "QueuedThreadPool";
  private static final String JBOSS = "EnhancedQueueExecutor";
  private static final int POOL = 64;
  private static final int BURST = 10_000;
  private static final int FAN_OUT = 16;
  private static final int CLIENTS = 32;

  private ExecutorRows() {}

  static List<Row> targets() {
    return List.of(
        withLibraries(burst("burst", POOL, 1), Task.EMPTY, BURST, 3, 1.2),
        withLibraries(fanOut("fan-out", POOL), Task.WRITES, FAN_OUT, 2.5, 1.1),
        new Row(
                "executor-trickle",
                "one task of 1,000 writes every 200 us, 64 threads",
                1,
                Probing.EVERY_STEP)
            .side(OURS, () -> new Trickle(ThreadPool.malthus(POOL)))
            .side(JDK, () -> new Trickle(ThreadPool.jdk(POOL)))
            .target(JDK, CPU, 0.75)
            .target(JDK, THREADS, 0.2),
        ping().target(JDK, RATE, 1),
        burst("burst-2-threads", 2, 1).target(JDK, RATE, 1),
        burst("burst-8-submitters", POOL, 8).longer(1, 1.5).target(JDK, RATE, 1),
        sleep("sleep", POOL).target(JDK, RATE, 0.95),
        http("http-files", "gzip-compressed files")
            .side(OURS, () -> new HttpService(ThreadPool.malthus(POOL), files()))
            .side(JDK, () -> new HttpService(ThreadPool.jdk(POOL), files()))
            .target(JDK, RATE, 0.95)
            .target(JDK, P99, 1));
  }

  static List<Row> neighbours() {
    return List.of(
        burst("burst-8-threads", 8, 1).asNeighbour(),
        fanOut("fan-out-2-threads", 2).asNeighbour(),
        fanOut("fan-out-256-threads", 256).asNeighbour(),
        sleep("sleep-backlog", 4 * POOL).asNeighbour(),
        burst("burst", POOL, 1).onOneProcessor(),
        ping().onOneProcessor(),
        http("http-database", "H2 queries through 5 pooled connections and 5 pooled buffers")
            .side(OURS, () -> new HttpService(ThreadPool.malthus(POOL), ourDatabase()))
            .side("JDK pools", () -> new HttpService(ThreadPool.jdk(POOL), jdkDatabase()))
            .asNeighbour());
  }

  private static Row burst(String name, int pool, int submitters) {
    String what =
        "10,000 empty tasks"
            + (submitters > 1 ? " from each of " + submitters + " submitters" : "");
    return rounds(name, what, pool, submitters, Task.EMPTY, BURST);
  }

  private static Row fanOut(String name, int pool) {
    return rounds(name, "16 tasks of 1,000 writes", pool, 1, Task.WRITES, FAN_OUT);
  }

  private static Row ping() {
    return rounds("ping", "one empty task", POOL, 1, Task.EMPTY, 1);
  }

  private static Row sleep(String name, int tasks) {
    return rounds(name, tasks + " tasks that sleep 2 ms", POOL, 1, Task.SLEEP, tasks);
  }

  private static Row rounds(
      String name, String what, int pool, int submitters, Task task, int tasks) {
    String description = "rounds of " + what + ", " + pool + " threads";
    Probing probing = tasks == 1 ? Probing.SAMPLED : Probing.EVERY_STEP;
    return new Row("executor-" + name, description, submitters, probing)
        .stepsOf(tasks)
        .side(OURS, () -> new TaskRounds(ThreadPool.malthus(pool), task, tasks))
        .side(JDK, () -> new TaskRounds(ThreadPool.jdk(pool), task, tasks));
  }

  private static Row withLibraries(
      Row row, Task task, int tasks, double overJdk, double overForkJoin) {
    return row.side(FORK_JOIN, () -> new TaskRounds(ThreadPool.forkJoin(POOL), task, tasks))
        .side(JETTY, () -> new TaskRounds(ThreadPool.jetty(POOL), task, tasks))
        .side(JBOSS, () -> new TaskRounds(ThreadPool.jboss(POOL), task, tasks))
        .target(JDK, RATE, overJdk)
        .target(FORK_JOIN, RATE, overForkJoin)
        .target(JETTY, RATE, 2)
        .target(JBOSS, RATE, 2);
  }

  private static Row http(String name, String what) {
    String description = "HTTP on loopback, 64 threads, " + CLIENTS + " clients: " + what;
    return new Row(name, description, CLIENTS, Probing.EVERY_STEP).longer(5, 1.5);
  }

  private static Route files() {
    return new FileRoute(Site.configured());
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
                connections, Permits.of(new Semaphore(connections.size()))),
        HandWrittenLenders.onQueue(
            LeaseLoop.allocate(DatabaseRoute.POOL_SIZE, DatabaseRoute.BUFFER_BYTES)));
  }
}
