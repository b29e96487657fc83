package dev.malthus.application.shop;

import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.annotation.Value;
import org.springframework.http.client.SimpleClientHttpRequestFactory;
import org.springframework.web.bind.annotation.GetMapping;
import org.springframework.web.bind.annotation.PathVariable;
import org.springframework.web.bind.annotation.RestController;
import org.springframework.web.client.RestClient;

/** The endpoint that waits: it asks a slow backend, and blocks in a socket read meanwhile. */
@RestController
final class Shipping {
  private final RestClient carrier;

  Shipping(@Value("${shop.carrier}") String url) {
    carrier =
        RestClient.builder()
            .requestFactory(new SimpleClientHttpRequestFactory())
            .baseUrl(url)
            .build();
  }

  @GetMapping("/shipping/{product}")
  @Nullable String quote(@PathVariable("product") int product) {
    return carrier.get().uri("/{product}", product).retrieve().body(String.class);
  }
}
