package dev.malthus.recipes.contract;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.malthus.pools.CrLimiter;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What a server must do once a recipe has put a limiter in front of its requests. */
public abstract class LimiterContract {
  /** What the recipes set. */
  private static final int MAX_CALLERS = 180;

  /** What the server must call for each request. */
  protected final Endpoint endpoint = new Endpoint();

  @SuppressWarnings("NullAway.Init") // The server is started before each test.
  private Started server;

  /**
   * A running server.
   *
   * @param port where it listens
   * @param limiter what its recipe has made
   * @param stopper stops the server
   */
  public record Started(int port, CrLimiter limiter, AutoCloseable stopper) {}

  /** Starts the server on a free port of {@link Loopback#HOST}. */
  protected abstract Started start() throws Exception;

  /** Sends a request, and returns its {@linkplain Loopback#status status} or the like of that. */
  protected String call(String path) throws Exception {
    return Loopback.status(server.port(), path);
  }

  protected String healthPath() {
    return "/health";
  }

  protected final CrLimiter limiter() {
    return server.limiter();
  }

  @BeforeEach
  final void startServer() throws Exception {
    server = start();
  }

  @AfterEach
  final void noPermitHasLeaked() throws Exception {
    endpoint.release();
    try (AutoCloseable stopper = server.stopper()) {
      awaitNoHolder();
    }
  }

  private void awaitNoHolder() {
    Await.until(() -> "no permit is open: " + limiter(), () -> limiter().stats().inUse() == 0);
  }

  @Test
  final void aFullServerRefusesARequestUnstartedAndStillAnswersItsHealthCheck() throws Exception {
    List<Actor<String>> clients = new ArrayList<>();
    for (int client = 1; client <= MAX_CALLERS; client++) {
      String path = "/" + Endpoint.BLOCK + client;
      clients.add(Actor.call("client", () -> call(path)));
      endpoint.awaitStarted(client);
    }
    assertEquals("503 after 1", call("/late"));
    assertFalse(endpoint.hasStarted("late"));
    assertEquals("200", call(healthPath()));
    endpoint.release();
    clients.forEach(client -> assertEquals("200", client.join()));
    assertEquals(MAX_CALLERS, limiter().stats().admitted());
  }

  @Test
  final void aRequestThatThrowsGivesItsPermitBack() throws Exception {
    assertEquals("500", call("/" + Endpoint.FAIL));
    assertEquals(1, limiter().stats().admitted());
  }

  @Test
  final void anAsynchronousRequestHoldsNoPermitOnceItsThreadHasLeft() {
    Actor<String> client = Actor.call("client", () -> call("/async/" + Endpoint.BLOCK));
    endpoint.awaitStarted(1);
    awaitNoHolder();
    endpoint.release();
    assertEquals("200", client.join());
    assertEquals(1, limiter().stats().admitted());
  }
}
