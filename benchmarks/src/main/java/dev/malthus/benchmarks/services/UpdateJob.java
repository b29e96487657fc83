package dev.malthus.benchmarks.services;

import dev.malthus.benchmarks.driver.Check;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import org.h2.jdbcx.JdbcDataSource;

/** Five updates to random rows of a small H2 table. Each running thread has its own connection. */
public final class UpdateJob implements Job {
  private static final int ROWS = 100;
  private static final int UPDATES = 5;
  private static final AtomicInteger DATABASES = new AtomicInteger();

  private final JdbcDataSource source = new JdbcDataSource();
  private final Deque<Connection> idle = new ConcurrentLinkedDeque<>();
  private final LongAdder runs = new LongAdder();

  /** Creates the table. */
  public UpdateJob() throws SQLException {
    // H2 allows 255 by default, and a plain pool of 800 threads opens one for each.
    System.setProperty("h2.maxOpenTransactions", "1023");
    source.setURL("jdbc:h2:mem:counters" + DATABASES.incrementAndGet() + ";LOCK_TIMEOUT=60000");
    idle.push(source.getConnection());
    try (Statement statement = idle.getFirst().createStatement()) {
      statement.execute("CREATE TABLE counters (id INT PRIMARY KEY, hits BIGINT)");
      statement.execute("INSERT INTO counters SELECT X, 0 FROM SYSTEM_RANGE(1, " + ROWS + ")");
    }
  }

  @Override
  public void run() throws SQLException {
    // A stack of connections, unlike a thread-local, also suits a virtual thread for each task.
    Connection spare = idle.poll();
    Connection connection = spare == null ? source.getConnection() : spare;
    try (PreparedStatement update =
        connection.prepareStatement("UPDATE counters SET hits = hits + 1 WHERE id = ?")) {
      for (int done = 0; done < UPDATES; done++) {
        update.setInt(1, 1 + ThreadLocalRandom.current().nextInt(ROWS));
        Check.equal("rows updated", 1, update.executeUpdate());
      }
    }
    idle.push(connection);
    runs.increment();
  }

  @Override
  public void finish() throws SQLException {
    try (Statement statement = idle.getFirst().createStatement();
        ResultSet sum = statement.executeQuery("SELECT SUM(hits) FROM counters")) {
      Check.equal("updates in the table", runs.sum() * UPDATES, sum.next() ? sum.getLong(1) : -1);
    }
    for (Connection connection : idle) {
      connection.close();
    }
  }
}
