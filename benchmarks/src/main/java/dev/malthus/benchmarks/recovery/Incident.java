package dev.malthus.benchmarks.recovery;

import static dev.malthus.benchmarks.driver.Work.sleepUntil;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.malthus.benchmarks.driver.Metric;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;

/**
 * One pool in one trouble. Calls arrive at a fixed rate whatever becomes of earlier ones, and each
 * is timed from when it was due.
 */
final class Incident {
  /** The steady load is 200 calls a second. */
  private static final long GAP_NANOS = MILLISECONDS.toNanos(5);

  private static final long HOLD_NANOS = MILLISECONDS.toNanos(2);

  /** The calls before the trouble, and the most after it that wait for the first to be served. */
  private static final int CALLS_BEFORE = 20;

  private static final int MOST_CALLS_TO_RECOVER = 2_000;

  /** The calls after the first that is served, during which the backlog clears. */
  private static final int CALLS_AFTER = 100;

  private enum Outcome {
    SERVED,
    DEAD,
    REFUSED
  }

  private record Call(Outcome outcome, long due, long ended) {}

  private final Database database;
  private final Contender.Pool pool;
  private final ExecutorService clients;
  private final List<Future<Call>> calls = new ArrayList<>();
  private long nextDue;
  private volatile long lastServed = System.nanoTime();

  private Incident(Database database, Contender.Pool pool, ExecutorService clients) {
    this.database = database;
    this.pool = pool;
    this.clients = clients;
  }

  static Map<Metric, Double> run(String side, Trouble trouble, ExecutorService clients)
      throws Exception {
    try (Database database = new Database()) {
      Contender.Pool pool = Contender.open(side, database);
      try {
        return new Incident(database, pool, clients).run(trouble);
      } finally {
        pool.close().run();
      }
    }
  }

  private Map<Metric, Double> run(Trouble trouble) throws Exception {
    // Every pool starts with its minimum; HikariCP begins to fill only after 100 ms.
    for (int waits = 0; database.opened() < Contender.MIN_IDLE && waits < 100; waits++) {
      Thread.sleep(Database.HANDSHAKE_MILLIS);
    }
    nextDue = System.nanoTime();
    arrive(CALLS_BEFORE, GAP_NANOS);
    results();
    calls.clear();
    nextDue = System.nanoTime();
    int openedBefore = database.opened();
    if (trouble.outageMillis() > 0) {
      database.stop();
      nextDue = System.nanoTime();
      arrive(MILLISECONDS.toNanos(trouble.outageMillis()) / GAP_NANOS, GAP_NANOS);
      database.start();
    }
    long mark = System.nanoTime();
    arrive(trouble.burst(), 0);
    for (int call = 0; lastServed - mark < 0 && call < MOST_CALLS_TO_RECOVER; call++) {
      arrive(1, GAP_NANOS);
    }
    arrive(CALLS_AFTER, GAP_NANOS);
    List<Call> all = results();
    List<Call> served = only(Outcome.SERVED, all);
    long[] waits = served.stream().mapToLong(call -> call.ended() - call.due()).sorted().toArray();
    if (waits.length == 0) {
      throw new IllegalStateException("The pool never recovered");
    }
    // From a burst until its last call has ended, or from the server's return until one is served.
    long recovery =
        trouble.burst() > 0
            ? all.stream()
                .limit(trouble.burst())
                .mapToLong(it -> it.ended() - mark)
                .max()
                .orElseThrow()
            : served.stream()
                .mapToLong(it -> it.ended() - mark)
                .filter(it -> it > 0)
                .min()
                .orElseThrow();
    return Map.of(
        Metric.RATE,
        served.size() * 1e9 / (System.nanoTime() - all.get(0).due()),
        Metric.OPENED,
        (double) database.opened() - openedBefore,
        Metric.REFUSED,
        (double) only(Outcome.REFUSED, all).size() / all.size(),
        Metric.DEAD,
        (double) only(Outcome.DEAD, all).size(),
        Metric.P99,
        (double) waits[(int) Math.ceil(0.99 * waits.length) - 1],
        Metric.RECOVERY,
        (double) recovery);
  }

  private static List<Call> only(Outcome outcome, List<Call> calls) {
    return calls.stream().filter(call -> call.outcome() == outcome).toList();
  }

  private void arrive(long count, long gapNanos) {
    for (long call = 0; call < count; call++) {
      long due = nextDue;
      sleepUntil(due);
      calls.add(clients.submit(() -> new Call(call(), due, System.nanoTime())));
      nextDue += gapNanos;
    }
  }

  private List<Call> results() throws Exception {
    List<Call> results = new ArrayList<>();
    for (Future<Call> call : calls) {
      results.add(call.get());
    }
    return results;
  }

  private Outcome call() {
    try {
      if (!pool.lending().lend(Incident::query)) {
        return Outcome.DEAD;
      }
      lastServed = System.nanoTime();
      return Outcome.SERVED;
    } catch (Exception refusal) {
      return Outcome.REFUSED;
    }
  }

  private static boolean query(Connection connection) {
    try (Statement statement = connection.createStatement()) {
      boolean answered = statement.execute("SELECT 1");
      sleepUntil(System.nanoTime() + HOLD_NANOS);
      return answered;
    } catch (SQLException dead) {
      return false;
    }
  }
}
