package dev.malthus.recipes;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.pools.CrThreadPoolExecutor;
import dev.malthus.recipes.contract.Endpoint;
import dev.malthus.recipes.contract.Loopback;
import org.junit.jupiter.api.Test;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.scheduling.concurrent.ThreadPoolTaskExecutor;

/** The recipe for request threads changes nothing else. */
class RequestThreadsAloneTest {
  @Test
  void bootKeepsItsTaskExecutorAndTheManagementPortKeepsItsThreads() throws Exception {
    try (ConfigurableApplicationContext context =
        Site.with(new Endpoint(), RequestThreads.class)
            .properties("management.server.port=0", "management.server.address=" + Loopback.HOST)
            .run()) {
      assertInstanceOf(ThreadPoolTaskExecutor.class, context.getBean("applicationTaskExecutor"));

      CrThreadPoolExecutor pool = context.getBean(RequestThreads.class).pool;
      String names = Loopback.get(Site.portOf(context, "management"), "/actuator/metrics");
      assertTrue(names.contains("jvm.threads.live"), names);
      assertEquals(0, pool.getLargestPoolSize());

      Loopback.get(Site.portOf(context, "server"), "/plain");
      assertTrue(pool.getLargestPoolSize() > 0);
    }
  }
}
