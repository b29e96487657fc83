package dev.malthus.benchmarks.recovery;

import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import javax.sql.DataSource;
import org.h2.engine.SysProperties;
import org.h2.tools.Server;

/** An H2 server on loopback that can be restarted, and that admits one connection at a time. */
final class Database implements AutoCloseable {
  /** What a handshake with TLS and a password hash costs a remote server. */
  static final long HANDSHAKE_MILLIS = 50;

  private static final String LOOPBACK = "127.0.0.1";

  private final ReentrantLock acceptor = new ReentrantLock(true);
  private final AtomicInteger opened = new AtomicInteger();
  private final Connection keepsTheData;
  private final int port;
  private Server server;
  private volatile boolean down;

  Database() throws SQLException {
    System.setProperty("h2.bindAddress", LOOPBACK);
    if (!LOOPBACK.equals(SysProperties.BIND_ADDRESS)) {
      throw new IllegalStateException(
          "H2 is loaded already, and would not listen on loopback alone");
    }
    keepsTheData = DriverManager.getConnection("jdbc:h2:mem:recovery");
    server = listen(0);
    port = server.getPort();
  }

  private static Server listen(int port) throws SQLException {
    return Server.createTcpServer("-tcpPort", String.valueOf(port), "-tcpDaemon").start();
  }

  void stop() {
    down = true;
    server.stop();
  }

  void start() throws SQLException {
    server = listen(port);
    down = false;
  }

  /** Fails at once while the server is down, and otherwise waits for its turn at the handshake. */
  Connection connect() throws SQLException {
    if (down) {
      // H2's driver would retry by itself, and so hide how each pool does it.
      throw new SQLException("Connection refused", "08001");
    }
    Connection connection =
        DriverManager.getConnection("jdbc:h2:tcp://" + LOOPBACK + ":" + port + "/mem:recovery");
    acceptor.lock();
    try {
      Thread.sleep(HANDSHAKE_MILLIS);
    } catch (InterruptedException poolClosed) {
      Thread.currentThread().interrupt();
    } finally {
      acceptor.unlock();
    }
    opened.incrementAndGet();
    return connection;
  }

  /** Offers {@link #connect} in the form that HikariCP wants, with no other working method. */
  DataSource asDataSource() {
    return (DataSource)
        Proxy.newProxyInstance(
            Database.class.getClassLoader(),
            new Class<?>[] {DataSource.class},
            (proxy, method, arguments) ->
                switch (method.getName()) {
                  case "getConnection" -> connect();
                  case "getLoginTimeout" -> 0;
                  default -> null;
                });
  }

  int opened() {
    return opened.get();
  }

  @Override
  public void close() throws SQLException {
    stop();
    keepsTheData.close();
  }
}
