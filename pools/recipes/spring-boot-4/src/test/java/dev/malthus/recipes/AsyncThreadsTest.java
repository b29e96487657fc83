package dev.malthus.recipes;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.malthus.recipes.contract.Endpoint;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.scheduling.annotation.EnableScheduling;

class AsyncThreadsTest {
  @EnableScheduling
  static class Scheduling {}

  @Test
  void asyncMethodsUseThePoolBesideASchedulerAndAfterARestart() throws Exception {
    Endpoint endpoint = new Endpoint();
    try (ConfigurableApplicationContext context =
        Site.with(endpoint, AsyncThreads.class, Scheduling.class).run()) {
      context.getBean(Site.Jobs.class).run(endpoint, "before").get();
      context.stop();
      context.start();
      context.getBean(Site.Jobs.class).run(endpoint, "after").get();
      assertEquals(
          List.of("async-1", "async-1"), endpoint.threads().stream().map(Thread::getName).toList());
    }
  }
}
