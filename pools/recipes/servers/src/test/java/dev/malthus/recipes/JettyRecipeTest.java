package dev.malthus.recipes;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.pools.CrExecutors;
import dev.malthus.pools.CrThreadPoolExecutor;
import dev.malthus.recipes.contract.Endpoint;
import dev.malthus.recipes.contract.Loopback;
import dev.malthus.recipes.contract.ServerContract;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.Collections;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.handler.GracefulHandler;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.thread.ExecutorThreadPool;
import org.junit.jupiter.api.Test;

class JettyRecipeTest extends ServerContract {
  private Server server;

  JettyRecipeTest() {
    super(QueuedRequests.NEVER_STARTED);
  }

  @Override
  protected Started start() throws Exception {
    Handler handler = new EndpointHandler();
    // begin jetty
    CrThreadPoolExecutor pool = CrExecutors.newAdaptiveThreadPool(200);
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    ExecutorThreadPool threads = new ExecutorThreadPool(pool, 0) { // no reserved threads
          @Override
          protected Thread newThread(Runnable job) {
            Thread thread = super.newThread(job);
            thread.setContextClassLoader(loader); // not that of whoever submits
            return thread;
          }

          @Override
          public void setMaxThreads(int most) {
            pool.setMaximumPoolSize(most); // Jetty would set the core size first
          }
        };
    threads.setName("request");
    Server server = new Server(threads);

    // These two lines make server.stop() wait for the requests in flight.
    server.setHandler(new GracefulHandler(handler));
    server.setStopTimeout(30_000);
    // end jetty
    this.server = server;
    return new Started(listen(1, 1).getLocalPort(), pool);
  }

  private ServerConnector listen(int acceptors, int selectors) throws Exception {
    ServerConnector connector = new ServerConnector(server, acceptors, selectors);
    connector.setHost(Loopback.HOST);
    // A stopping Jetty closes connections that are silent for a second, as on a loaded machine.
    connector.setShutdownIdleTimeout(Await.DEADLINE.toMillis());
    server.addConnector(connector);
    server.start();
    connector.start();
    return connector;
  }

  @Override
  protected void stop() throws Exception {
    server.stop();
  }

  @Override
  protected void awaitStopping() {
    Await.until("the handler refuses", ((GracefulHandler) server.getHandler())::isShutdown);
  }

  @Test
  void selectorsThatNeverEndDoNotUseUpTheLimit() throws Exception {
    ServerConnector connector = listen(4, 32);
    assertEquals(Endpoint.responseTo("plain"), Loopback.get(connector.getLocalPort(), "/plain"));
    assertTrue(pool().getActiveCount() >= 4 + 32, pool()::toString);
  }

  @Test
  void aNewThreadDoesNotInheritItsSubmittersLoader() {
    ClassLoader foreign = new ClassLoader() {};
    Set<ClassLoader> loaders = ConcurrentHashMap.newKeySet();
    CountDownLatch all = new CountDownLatch(20);
    Runnable task =
        () -> {
          loaders.add(Thread.currentThread().getContextClassLoader());
          all.countDown();
          endpoint.handle(Endpoint.BLOCK);
        };
    Actor.run(
            "application",
            () -> {
              Thread.currentThread().setContextClassLoader(foreign);
              Collections.nCopies(20, task).forEach(server.getThreadPool()::execute);
              all.await();
            })
        .join();
    assertFalse(loaders.contains(foreign));
  }

  @Test
  void jettysMetersCanBeKept() {
    CrThreadPoolExecutor pool = pool();
    MeterRegistry registry = new SimpleMeterRegistry();
    // begin jetty-metrics
    registry.gauge("jetty.threads.busy", pool, it -> it.getActiveCount());
    registry.gauge("jetty.threads.jobs", pool, it -> it.getQueue().size());
    // end jetty-metrics
    Await.until(
        "the selector counts", () -> registry.get("jetty.threads.busy").gauge().value() >= 1);
    Await.until("nothing waits", () -> registry.get("jetty.threads.jobs").gauge().value() == 0);
  }

  @Test
  void jettyCanRaiseAndLowerTheMaximum() throws Exception {
    ((ExecutorThreadPool) server.getThreadPool()).setMaxThreads(300);
    assertEquals(300, pool().getMaximumPoolSize());
    ((ExecutorThreadPool) server.getThreadPool()).setMaxThreads(50);
    assertEquals(50, pool().getMaximumPoolSize());
    assertEquals(Endpoint.responseTo("plain"), call("plain"));
  }

  private final class EndpointHandler extends Handler.Abstract {
    @Override
    public boolean handle(Request request, Response response, Callback callback) {
      String answer = endpoint.handle(request.getHttpURI().getPath().substring(1));
      Content.Sink.write(response, true, answer, callback);
      return true;
    }
  }
}
