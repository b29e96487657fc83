package dev.malthus.recipes;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.pools.CrThreadPoolExecutor;
import dev.malthus.recipes.contract.Endpoint;
import dev.malthus.recipes.contract.Loopback;
import dev.malthus.recipes.contract.ServerContract;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.io.IOException;
import java.util.concurrent.Future;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.context.ConfigurableApplicationContext;

/** The three recipes together. */
class SpringBootRecipeTest extends ServerContract {
  private static final Pattern VALUE = Pattern.compile("\"value\":([-.\\d]+)");

  private ConfigurableApplicationContext context;

  SpringBootRecipeTest() {
    super(QueuedRequests.NEVER_STARTED);
  }

  @Override
  protected Started start() {
    context =
        Site.with(endpoint, RequestThreads.class, AsyncThreads.class, PoolMetrics.class).run();
    return new Started(Site.portOf(context, "server"), context.getBean(RequestThreads.class).pool);
  }

  @Override
  protected void stop() {
    context.close();
  }

  @ParameterizedTest
  @ValueSource(strings = {"async", "callable"})
  void asynchronousRequestsRunOnTheirOwnPoolAndOutliveTheStartOfAStop(String way) {
    Actor<String> client = Actor.call("client", () -> call(way + "/" + Endpoint.BLOCK));
    endpoint.awaitStarted(1);
    assertEquals("async-1", endpoint.threads().iterator().next().getName());

    Actor<?> stopper = beginToStop();
    endpoint.release();
    assertEquals(Endpoint.responseTo(Endpoint.BLOCK), client.join());
    stopper.join();
  }

  @Test
  void aStopWaitsForAsyncMethodsBeforeItDestroysBeans() throws Exception {
    CrThreadPoolExecutor asyncPool = context.getBean(AsyncThreads.class).pool;
    Future<String> job = context.getBean(Site.Jobs.class).run(endpoint, Endpoint.BLOCK);

    Actor<?> stopper = beginToStop();
    Await.until("the stop reaches the pool", asyncPool::isShutdown);
    stopper.awaitParked();
    assertFalse(pool().isShutdown(), "RequestThreads has been destroyed");

    endpoint.release();
    stopper.join();
    assertEquals(Endpoint.responseTo(Endpoint.BLOCK), job.get());
    assertTrue(asyncPool.isTerminated());
  }

  @Test
  void actuatorReportsThePool() throws Exception {
    assertEquals(200, metric("executor.pool.max?tag=name:requests"));
    assertTrue(metric("executor.active?tag=name:requests") >= 1, "this very request is active");
    assertEquals(0, metric("malthus.executor.rejections?tag=name:requests"));
    assertTrue(metric("tomcat.threads.busy") >= 1);
    // Actuator adds up the -1 of every connector that this JVM has started.
    assertTrue(metric("tomcat.threads.config.max") <= -1);
  }

  private double metric(String query) throws IOException {
    String json = Loopback.get(port(), "/actuator/metrics/" + query);
    Matcher value = VALUE.matcher(json);
    assertTrue(value.find(), json);
    return Double.parseDouble(value.group(1));
  }
}
