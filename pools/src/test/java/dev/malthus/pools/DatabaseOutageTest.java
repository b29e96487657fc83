package dev.malthus.pools;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Action;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.io.IOException;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.h2.engine.SysProperties;
import org.h2.tools.Server;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A pool of real connections to an H2 server on loopback, which restarts or goes silent. */
class DatabaseOutageTest {
  private static final int SIZE = 4;
  private static final Duration TIMEOUT = ofMillis(200);

  /** After this long the driver gives up on a silent server, which bounds one call of it. */
  private static final Duration NETWORK_TIMEOUT = ofMillis(500);

  /** For a loaded machine. {@link ResourcePoolSlowCodeTest} has the exact bound. */
  private static final Duration SLACK = ofSeconds(5);

  /** A connection, and the number of outages that had begun when it was open. */
  private record Session(Connection connection, int outages, AtomicInteger closings) {}

  @RegisterExtension final Warnings warnings = new Warnings();

  private final Queue<Session> made = new ConcurrentLinkedQueue<>();
  private final AtomicInteger outages = new AtomicInteger();
  private final AtomicInteger served = new AtomicInteger();
  private final AtomicInteger refused = new AtomicInteger();
  private volatile boolean running = true;
  private Connection keepsTheDatabase;
  private LoopbackProxy proxy;
  private Server server;

  @BeforeEach
  void openDatabase() throws Exception {
    // H2 reads this property once, so the build sets it too, for the tests that load H2 earlier.
    System.setProperty("h2.bindAddress", "127.0.0.1");
    assertEquals("127.0.0.1", SysProperties.BIND_ADDRESS, "the server must listen on loopback");
    keepsTheDatabase = DriverManager.getConnection("jdbc:h2:mem:outage");
    proxy = new LoopbackProxy();
    startServer();
  }

  @AfterEach
  void closeDatabase() throws Exception {
    running = false;
    proxy.close();
    server.stop();
    keepsTheDatabase.close();
  }

  private void startServer() throws SQLException {
    server = Server.createTcpServer("-tcpPort", "0", "-tcpDaemon").start();
    proxy.forwardTo(server.getPort());
  }

  private void stopServer() throws IOException {
    proxy.forwardTo(LoopbackProxy.NOWHERE);
    proxy.dropAll();
    server.stop();
    outages.incrementAndGet();
  }

  private Session connect() throws SQLException {
    String url =
        "jdbc:h2:tcp://127.0.0.1:%d/mem:outage;NETWORK_TIMEOUT=%d"
            .formatted(proxy.port(), NETWORK_TIMEOUT.toMillis());
    Session session =
        new Session(DriverManager.getConnection(url), outages.get(), new AtomicInteger());
    made.add(session);
    return session;
  }

  private CrResourcePool.Builder<Session> builder() {
    return CrResourcePool.builder(this::connect)
        .maxSize(SIZE)
        .minIdle(SIZE)
        .checkedValidator(session -> session.connection().isValid(1))
        .checkedDestroyer(
            session -> {
              session.closings().incrementAndGet();
              session.connection().close();
            });
  }

  private void call(CrResourcePool<Session> pool) throws InterruptedException {
    int outagesBefore = outages.get();
    long start = System.nanoTime();
    Lease<Session> lease;
    try {
      lease = pool.acquire(TIMEOUT);
    } catch (TimeoutException | ResourceCreationException clear) {
      assertTrue(clear instanceof TimeoutException || clear.getCause() instanceof SQLException);
      refused.incrementAndGet();
      return;
    } finally {
      Duration taken = Duration.ofNanos(System.nanoTime() - start);
      assertTrue(taken.compareTo(TIMEOUT.plus(NETWORK_TIMEOUT).plus(SLACK)) < 0, "took " + taken);
    }
    assertTrue(lease.get().outages() >= outagesBefore, "a dead connection was lent");
    assertEquals(0, lease.get().closings().get(), "a closed connection was lent");
    try (lease;
        Statement statement = lease.get().connection().createStatement()) {
      statement.execute("SELECT 1");
      served.incrementAndGet();
    } catch (SQLException diedInUse) {
      // It has gone back as it is, so that the pool has to find out.
    }
  }

  private List<Actor<?>> startLoad(CrResourcePool<Session> pool) {
    Action client =
        () -> {
          while (running) {
            call(pool);
          }
        };
    return Stream.<Actor<?>>generate(() -> Actor.run("client", client)).limit(2 * SIZE).toList();
  }

  private static void awaitMore(String what, AtomicInteger count, int more) {
    int before = count.get();
    Await.until("more calls are " + what, () -> count.get() >= before + more);
  }

  private void finish(CrResourcePool<Session> pool, List<Actor<?>> clients) {
    running = false;
    clients.forEach(Actor::join);
    Await.until("the pool is full again", () -> pool.stats().idle() == SIZE);
    pool.close();
    Await.until("all are destroyed", () -> pool.stats().destroyed() == made.size());
    made.forEach(session -> assertEquals(1, session.closings().get()));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void thePoolRidesOutRestartsUnderLoad(boolean inBackground) throws Exception {
    CrResourcePool<Session> pool =
        (inBackground ? builder().createInBackground(2) : builder()).build();
    List<Actor<?>> clients = startLoad(pool);
    for (int restart = 0; restart < 2; restart++) {
      awaitMore("served", served, 50);
      stopServer();
      awaitMore("refused", refused, 2 * SIZE);
      startServer();
    }
    awaitMore("served", served, 50);
    finish(pool, clients);
  }

  @Test
  void thePoolRidesOutSilenceUnderLoad() {
    CrResourcePool<Session> pool = builder().createInBackground(2).build();
    List<Actor<?>> clients = startLoad(pool);
    awaitMore("served", served, 50);
    proxy.silence();
    outages.incrementAndGet();
    awaitMore("refused", refused, 4 * SIZE);
    proxy.forwardTo(server.getPort());
    awaitMore("served", served, 50);
    finish(pool, clients);
  }

  @Test
  void aDeadConnectionIsNotLentOnceItsCheckIsDueAndThePoolRefillsByItself() throws Exception {
    ManualBackground background = new ManualBackground();
    CrResourcePool<Session> pool =
        builder().createInBackground(2).validateAfter(ofSeconds(1)).build(background);
    background.settle();
    stopServer();
    background.advance(ofSeconds(1));
    assertEquals(Optional.empty(), pool.tryAcquire());
    assertEquals(SIZE, pool.stats().rejected());
    background.settle();
    assertInstanceOf(SQLException.class, warnings.logged.get(warnings.logged.size() - 1));
    startServer();
    background.advance(ofSeconds(1));
    assertEquals(SIZE, pool.stats().idle());
    call(pool);
    assertEquals(1, served.get());
    finish(pool, List.of());
  }
}
