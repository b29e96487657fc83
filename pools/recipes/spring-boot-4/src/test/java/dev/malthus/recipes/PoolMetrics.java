package dev.malthus.recipes;

import dev.malthus.pools.micrometer.CrMetrics;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.binder.MeterBinder;
import io.micrometer.core.instrument.binder.jvm.ExecutorServiceMetrics;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;

@Configuration
class PoolMetrics {
  // begin spring-boot-metrics
  @Bean
  MeterBinder requestMetrics(RequestThreads threads) {
    return registry -> {
      new ExecutorServiceMetrics(threads.pool, "requests", Tags.empty()).bindTo(registry);
      CrMetrics.of(threads.pool, "requests").bindTo(registry);
    };
  }
  // end spring-boot-metrics
}
