package dev.malthus.recipes;

import dev.malthus.recipes.contract.LimiterContract;
import org.springframework.context.ConfigurableApplicationContext;

class SpringBootLimiterTest extends LimiterContract {
  @Override
  protected Started start() {
    ConfigurableApplicationContext context =
        Site.with(endpoint, Limits.class, AsyncThreads.class)
            .properties(
                "management.endpoints.web.exposure.include=health",
                "management.endpoint.health.probes.enabled=true",
                "logging.level.org.apache.catalina=off")
            .run();
    return new Started(
        Site.portOf(context, "server"), context.getBean(Limits.class).limiter, context);
  }

  @Override
  protected String healthPath() {
    return "/actuator/health/liveness";
  }
}
