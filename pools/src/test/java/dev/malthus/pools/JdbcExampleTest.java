package dev.malthus.pools;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Await;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The manual's JDBC example; {@link ManualTest} keeps the two alike. */
class JdbcExampleTest {
  @RegisterExtension final Warnings warnings = new Warnings();

  private static int count(Statement statement, String table) {
    try (ResultSet result = statement.executeQuery("SELECT COUNT(*) FROM " + table)) {
      assertTrue(result.next());
      return result.getInt(1);
    } catch (SQLException e) {
      throw new AssertionError(e);
    }
  }

  @Test
  void itCommitsRollsBackReplacesADeadConnectionAndClosesThemAll() throws Exception {
    String url = "jdbc:h2:mem:orders";
    try (Connection observer = DriverManager.getConnection(url);
        Statement statement = observer.createStatement()) {
      statement.execute("CREATE TABLE orders(id INT PRIMARY KEY)");
      try (Orders orders = new Orders(url)) {
        orders.add(1);
        try (Lease<Connection> lease = orders.pool.acquire();
            Statement forgetful = lease.get().createStatement()) {
          forgetful.execute("INSERT INTO orders VALUES (2)");
        }
        orders.add(2);
        try (Lease<Connection> lease = orders.pool.acquire()) {
          lease.get().close();
        }
        assertEquals(1, orders.pool.resetFailureCount());
        orders.add(3);
      }
      assertEquals(3, count(statement, "orders"));
      Await.until(
          "only the observer is left", () -> count(statement, "INFORMATION_SCHEMA.SESSIONS") == 1);
    }
  }

  // begin jdbc
  static final class Orders implements AutoCloseable {
    private final CrResourcePool<Connection> pool;

    Orders(String url) {
      pool =
          CrResourcePool.builder(() -> connect(url))
              .name("orders")
              .maxSize(10)
              .minIdle(2)
              .idleTimeout(Duration.ofMinutes(10))
              .maxLifetime(Duration.ofMinutes(30))
              .createInBackground(2)
              .createTimeout(Duration.ofSeconds(30))
              .checkedValidator(connection -> connection.isValid(1))
              .validateAfter(Duration.ofMillis(500))
              .onReturn(Connection::rollback) // On a dead connection this throws, and destroys it.
              .checkedDestroyer(Connection::close)
              .build();
    }

    private static Connection connect(String url) throws SQLException {
      Connection connection = DriverManager.getConnection(url);
      connection.setAutoCommit(false);
      return connection;
    }

    void add(int id) throws SQLException, InterruptedException, TimeoutException {
      // Close the lease and the statement, but never the connection.
      try (Lease<Connection> lease = pool.acquire(Duration.ofSeconds(10));
          PreparedStatement insert =
              lease.get().prepareStatement("INSERT INTO orders VALUES (?)")) {
        insert.setInt(1, id);
        insert.executeUpdate();
        lease.get().commit();
      }
    }

    @Override
    public void close() {
      pool.close();
    }
  }
  // end jdbc
}
