package dev.malthus.recipes;

import dev.malthus.pools.CrLimiter;
import dev.malthus.pools.Permit;
import jakarta.servlet.FilterChain;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpFilter;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.time.Duration;

// begin servlet-limiter
public class LimitFilter extends HttpFilter {
  final CrLimiter limiter = CrLimiter.builder().name("requests").maxCallers(180).build();

  @Override
  protected void doFilter(HttpServletRequest in, HttpServletResponse out, FilterChain chain)
      throws IOException, ServletException {
    if (in.getRequestURI().equals("/health")) {
      chain.doFilter(in, out);
      return;
    }
    String kind = in.getMethod() + in.getHttpServletMapping().getPattern();
    try (Permit permit = limiter.tryAcquire(kind, Duration.ofMillis(300)).orElse(null)) {
      if (permit != null) {
        chain.doFilter(in, out);
        return;
      }
    } catch (InterruptedException stopping) {
      Thread.currentThread().interrupt();
    }
    out.setStatus(503);
    out.setHeader("Retry-After", "1");
  }

  @Override
  public void destroy() {
    limiter.close();
  }
}
// end servlet-limiter
