package dev.malthus.recipes.contract;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.malthus.pools.CrThreadPoolExecutor;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import dev.malthus.testkit.Race;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What a server must do once a recipe has put its requests on the adaptive pool. */
public abstract class ServerContract {
  /** Far more than the pool lets compute at once on a small machine, and below its maximum. */
  private static final int CLIENTS = 48;

  /** Ends a load under which the pool never holds a request back. */
  private static final int MOST_REQUESTS = 2000;

  /** What the server must call for each request. */
  protected final Endpoint endpoint = new Endpoint();

  private final AtomicInteger requests = new AtomicInteger();
  private final AtomicBoolean stopped = new AtomicBoolean();
  private final QueuedRequests whileStopping;
  private Started server;

  /** What a graceful stop does with the requests that are still in the pool's queue. */
  protected enum QueuedRequests {
    SERVED,
    NEVER_STARTED
  }

  /**
   * A running server.
   *
   * @param port where it listens
   * @param pool its pool, whose threads have names that begin with "request-"
   */
  public record Started(int port, CrThreadPoolExecutor pool) {}

  @SuppressWarnings("NullAway.Init") // The server is started before each test.
  protected ServerContract(QueuedRequests whileStopping) {
    this.whileStopping = whileStopping;
  }

  /** Starts the server on a free port of {@link Loopback#HOST}. */
  protected abstract Started start() throws Exception;

  /** Stops the server gracefully, and its pool. It is called once. */
  protected abstract void stop() throws Exception;

  protected final int port() {
    return server.port();
  }

  protected final CrThreadPoolExecutor pool() {
    return server.pool();
  }

  /** Sends a request and returns the response. */
  protected String call(String request) throws Exception {
    return Loopback.get(port(), "/" + request);
  }

  /** Waits until a server that is stopping takes no more requests. */
  protected void awaitStopping() {
    Loopback.awaitClosed(port());
  }

  /** Stops the server on another thread, and returns once it takes no more requests. */
  protected final Actor<?> beginToStop() {
    Actor<?> stopper = Actor.run("stopper", this::stopOnce);
    awaitStopping();
    return stopper;
  }

  @BeforeEach
  final void startServer() throws Exception {
    server = start();
  }

  @AfterEach
  final void stoppingTheServerEndsThePool() throws Exception {
    endpoint.release();
    stopOnce();
    assertTrue(pool().awaitTermination(Await.DEADLINE.toSeconds(), SECONDS), pool()::toString);
  }

  @Test
  final void concurrentRequestsGetTheirOwnResponsesFromThePoolsThreads() {
    Race.run(
        CLIENTS,
        () -> {
          for (int count = 0; count < 5; count++) {
            exchange("plain");
          }
        });
    assertFalse(endpoint.threads().isEmpty());
    for (Thread thread : endpoint.threads()) {
      assertTrue(thread.getName().startsWith("request-"), thread::getName);
    }
  }

  @Test
  final void requestsThatBlockAllRunAtOnce() {
    List<Actor<?>> clients = blockRequests(CLIENTS);
    assertEquals(CLIENTS, endpoint.threads().size());
    endpoint.release();
    clients.forEach(Actor::join);
  }

  @Test
  final void requestsThatComputeAreHeldBackAndStillAnswered() {
    assumeTrue(Runtime.getRuntime().availableProcessors() <= CLIENTS / 6, "too many processors");
    AtomicBoolean seen = new AtomicBoolean();
    Race.run(
        CLIENTS,
        () -> {
          while (!seen.get() && requests.get() < MOST_REQUESTS) {
            exchange(Endpoint.COMPUTE);
            if (pool().getHeldBackCount() > 0) {
              seen.set(true);
            }
          }
        });
    assertTrue(seen.get(), pool()::toString);
  }

  @Test
  final void aGracefulStopFinishesTheRequestsInFlight() {
    List<Actor<?>> clients = blockRequests(CLIENTS);
    Actor<?> stopper = beginToStop();
    assertFalse(stopper.isDone());
    endpoint.release();
    clients.forEach(Actor::join);
    stopper.join();
  }

  @Test
  final void aGracefulStopServesAQueuedRequestOrNeverStartsIt() {
    List<Actor<?>> inFlight = blockRequests(1);
    int queued = occupyEveryThread();
    Actor<String> late = Actor.call("late client", () -> call("late"));
    Await.until("the request is queued", () -> pool().getQueue().size() > queued);

    Actor<?> stopper = beginToStop();
    endpoint.release();
    inFlight.forEach(Actor::join);
    stopper.join();

    if (whileStopping == QueuedRequests.SERVED) {
      assertEquals(Endpoint.responseTo("late"), late.join());
    } else {
      late.joinFailure(Exception.class);
      assertFalse(endpoint.hasStarted("late"));
    }
  }

  /** Returns the number of tasks that are left in the queue. */
  private int occupyEveryThread() {
    int most = pool().getMaximumPoolSize();
    for (int count = 0; count < most; count++) {
      pool().execute(endpoint::awaitRelease);
    }
    Await.until(() -> "every thread is busy in " + pool(), () -> pool().getActiveCount() == most);
    return pool().getQueue().size();
  }

  private List<Actor<?>> blockRequests(int count) {
    List<Actor<?>> clients =
        IntStream.range(0, count)
            .<Actor<?>>mapToObj(n -> Actor.run("client " + n, () -> exchange(Endpoint.BLOCK)))
            .toList();
    endpoint.awaitStarted(count);
    return clients;
  }

  private void exchange(String prefix) throws Exception {
    String request = prefix + requests.incrementAndGet();
    assertEquals(Endpoint.responseTo(request), call(request));
  }

  private void stopOnce() throws Exception {
    if (stopped.compareAndSet(false, true)) {
      stop();
    }
  }
}
