package dev.malthus.recipes;

import dev.malthus.recipes.contract.Endpoint;
import dev.malthus.recipes.contract.Loopback;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.springframework.boot.Banner;
import org.springframework.boot.autoconfigure.EnableAutoConfiguration;
import org.springframework.boot.builder.SpringApplicationBuilder;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Import;
import org.springframework.scheduling.annotation.Async;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;

/** A Spring Boot application that offers an {@link Endpoint} in each way that uses a pool. */
@EnableAutoConfiguration
@Import(Site.Jobs.class)
@RestController
class Site {
  private final Endpoint endpoint;
  private final Jobs jobs;

  Site(Endpoint endpoint, Jobs jobs) {
    this.endpoint = endpoint;
    this.jobs = jobs;
  }

  /** Describes the application with the given recipes. */
  static SpringApplicationBuilder with(Endpoint endpoint, Class<?>... recipes) {
    return new SpringApplicationBuilder(Site.class)
        .sources(recipes)
        .initializers(context -> context.getBeanFactory().registerSingleton("endpoint", endpoint))
        .bannerMode(Banner.Mode.OFF)
        .properties(
            "server.address=" + Loopback.HOST,
            "server.port=0",
            "server.tomcat.mbeanregistry.enabled=true",
            "logging.level.root=warn",
            "management.endpoints.web.exposure.include=metrics");
  }

  static int portOf(ConfigurableApplicationContext context, String server) {
    return context.getEnvironment().getRequiredProperty("local." + server + ".port", int.class);
  }

  @GetMapping("/{request}")
  String direct(@PathVariable("request") String request) {
    return endpoint.handle(request);
  }

  @GetMapping("/async/{request}")
  CompletableFuture<String> async(@PathVariable("request") String request) {
    return jobs.run(endpoint, request);
  }

  @GetMapping("/callable/{request}")
  Callable<String> callable(@PathVariable("request") String request) {
    return () -> endpoint.handle(request);
  }

  static class Jobs {
    @Async
    public CompletableFuture<String> run(Endpoint endpoint, String request) {
      return CompletableFuture.completedFuture(endpoint.handle(request));
    }
  }
}
