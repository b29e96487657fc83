package dev.malthus.benchmarks.services;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpExchange;
import dev.malthus.benchmarks.contenders.Lender;
import dev.malthus.benchmarks.driver.Check;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.nio.ByteBuffer;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.h2.jdbcx.JdbcDataSource;

/** Lists a customer's orders from an embedded database, through pooled connections and buffers. */
public final class DatabaseRoute implements Route {
  /** Far fewer than the clients, so that both pools have waiters. */
  public static final int POOL_SIZE = 5;

  /** Holds the longest response. */
  public static final int BUFFER_BYTES = 16 * 1024;

  private static final String PREFIX = "/orders/";
  private static final int CUSTOMERS = 100;
  private static final int ORDERS = 2000;
  private static final int AMOUNT_FACTOR = 7919;
  private static final int AMOUNT_MODULUS = 10_007;
  private static final AtomicInteger DATABASES = new AtomicInteger();

  private final List<Connection> opened = new ArrayList<>();
  private final Lender<Connection> connections;
  private final Lender<ByteBuffer> buffers;

  /** Creates and fills a database, and pools the connections to it with the given function. */
  public DatabaseRoute(
      Function<List<Connection>, Lender<Connection>> pooling, Lender<ByteBuffer> buffers)
      throws SQLException {
    JdbcDataSource source = new JdbcDataSource();
    source.setURL("jdbc:h2:mem:orders" + DATABASES.incrementAndGet());
    for (int index = 0; index < POOL_SIZE; index++) {
      opened.add(source.getConnection());
    }
    try (Statement statement = opened.get(0).createStatement()) {
      statement.execute("CREATE TABLE orders (id INT PRIMARY KEY, customer INT, amount INT)");
      statement.execute("CREATE INDEX ON orders (customer)");
      statement.execute(
          ("INSERT INTO orders SELECT X, MOD(X, " + CUSTOMERS + "),")
              + (" MOD(X * " + AMOUNT_FACTOR + ", " + AMOUNT_MODULUS + ")")
              + (" FROM SYSTEM_RANGE(0, " + (ORDERS - 1) + ")"));
    }
    this.connections = pooling.apply(opened);
    this.buffers = buffers;
  }

  @Override
  public void serve(HttpExchange exchange) throws Exception {
    int customer = Integer.parseInt(exchange.getRequestURI().getPath().substring(PREFIX.length()));
    StringBuilder orders = new StringBuilder();
    connections.lend(connection -> query(connection, customer, orders));
    buffers.lend(
        buffer -> {
          buffer.clear().put(orders.toString().getBytes(UTF_8));
          exchange.sendResponseHeaders(HttpURLConnection.HTTP_OK, buffer.position());
          exchange.getResponseBody().write(buffer.array(), buffer.arrayOffset(), buffer.position());
        });
  }

  private static void query(Connection connection, int customer, StringBuilder orders)
      throws SQLException {
    try (PreparedStatement statement =
        connection.prepareStatement(
            "SELECT id, amount FROM orders WHERE customer = ? ORDER BY id")) {
      statement.setInt(1, customer);
      try (ResultSet rows = statement.executeQuery()) {
        while (rows.next()) {
          orders.append(line(rows.getInt(1), rows.getInt(2)));
        }
      }
    }
  }

  @Override
  public void requestAndCheck(Client client) throws IOException {
    int customer = ThreadLocalRandom.current().nextInt(CUSTOMERS);
    StringBuilder expected = new StringBuilder();
    for (int id = customer; id < ORDERS; id += CUSTOMERS) {
      expected.append(line(id, id * AMOUNT_FACTOR % AMOUNT_MODULUS));
    }
    String actual = new String(client.get(PREFIX + customer), UTF_8);
    if (!actual.contentEquals(expected)) {
      throw new IOException("wrong response for " + PREFIX + customer + ": " + actual);
    }
  }

  private static String line(int id, int amount) {
    return id + "," + amount + "\n";
  }

  @Override
  public void finish() throws InterruptedException, SQLException {
    Check.equal("connections lent at the end", 0, connections.lent());
    Check.equal("buffers lent at the end", 0, buffers.lent());
    connections.close();
    buffers.close();
    for (Connection connection : opened) {
      connection.close();
    }
  }
}
