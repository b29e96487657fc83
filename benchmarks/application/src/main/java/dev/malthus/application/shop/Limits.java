package dev.malthus.application.shop;

import dev.malthus.pools.CrLimiter;
import dev.malthus.pools.Permit;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBooleanProperty;
import org.springframework.stereotype.Component;

/** Puts a limiter in front of every route but the health check. */
@Component
@ConditionalOnBooleanProperty("shop.limiter")
class Limits extends HttpFilter {
  private final CrLimiter limiter = CrLimiter.builder().maxCallers(180).build();

  @Override
  protected void doFilter(HttpServletRequest in, HttpServletResponse out, FilterChain chain)
      throws IOException, ServletException {
    String path = in.getRequestURI();
    try {
      Optional<Permit> permit =
          path.equals("/health")
              ? Optional.of(() -> {})
              : limiter.tryAcquire(
                  path.substring(0, path.lastIndexOf('/')), Duration.ofMillis(300));
      if (permit.isEmpty()) {
        out.setStatus(HttpServletResponse.SC_SERVICE_UNAVAILABLE);
        return;
      }
      try (Permit held = permit.get()) {
        chain.doFilter(in, out);
      }
    } catch (InterruptedException stopping) {
      throw new ServletException(stopping);
    }
  }
}
