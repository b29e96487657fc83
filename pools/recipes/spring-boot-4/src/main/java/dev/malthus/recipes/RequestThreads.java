package dev.malthus.recipes;

import dev.malthus.pools.CrExecutors;
import dev.malthus.pools.CrThreadPoolExecutor;
import jakarta.annotation.PreDestroy;
import org.apache.tomcat.util.threads.TaskThreadFactory;
import org.springframework.boot.tomcat.ConfigurableTomcatWebServerFactory;
import org.springframework.boot.web.server.WebServerFactoryCustomizer;
import org.springframework.stereotype.Component;

// begin spring-boot-requests
@Component
class RequestThreads implements WebServerFactoryCustomizer<ConfigurableTomcatWebServerFactory> {
  final CrThreadPoolExecutor pool =
      CrExecutors.newAdaptiveThreadPool(
          200, new TaskThreadFactory("request-", true, Thread.NORM_PRIORITY));

  @Override
  public void customize(ConfigurableTomcatWebServerFactory factory) {
    factory.addProtocolHandlerCustomizers(handler -> handler.setExecutor(pool));
  }

  @PreDestroy
  void stop() {
    pool.shutdown();
  }
}
// end spring-boot-requests
