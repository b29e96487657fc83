package dev.malthus.application.shop;

import java.io.IOException;
import java.io.OutputStream;
import org.springframework.boot.SpringApplication;
import org.springframework.boot.autoconfigure.SpringBootApplication;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.RestController;

/** The service. It needs the property {@code shop.carrier}, the URL of its slow backend. */
@SpringBootApplication(proxyBeanMethods = false)
@RestController
public final class Shop {
  /** Begins the line of output that gives the port. */
  public static final String LISTENING = "Listening on port ";

  private Shop() {}

  @GetMapping("/health")
  void health() {}

  /** Shows which kind of thread serves the requests. */
  @GetMapping("/thread")
  String thread() {
    return Thread.currentThread().getName();
  }

  /** Serves until standard input ends, so that the service never outlives what started it. */
  public static void main(String[] arguments) throws IOException {
    try (ConfigurableApplicationContext context = SpringApplication.run(Shop.class, arguments)) {
      System.out.println(LISTENING + context.getEnvironment().getProperty("local.server.port"));
      System.in.transferTo(OutputStream.nullOutputStream());
    }
  }
}
