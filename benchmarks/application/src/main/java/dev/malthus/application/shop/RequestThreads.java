package dev.malthus.application.shop;

import dev.malthus.pools.CrExecutors;
import java.util.concurrent.ExecutorService;
import org.apache.coyote.ProtocolHandler;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.boot.tomcat.TomcatProtocolHandlerCustomizer;
import org.springframework.stereotype.Component;

/** Puts the requests on the adaptive pool. */
@Component
@ConditionalOnBooleanProperty("shop.adaptive")
class RequestThreads implements TomcatProtocolHandlerCustomizer<ProtocolHandler>, DisposableBean {
  private final ExecutorService pool = CrExecutors.newAdaptiveThreadPool(200);

  @Override
  public void customize(ProtocolHandler handler) {
    handler.setExecutor(pool);
  }

  @Override
  public void destroy() {
    pool.shutdown();
  }
}
