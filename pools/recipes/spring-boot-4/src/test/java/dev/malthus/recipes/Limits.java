package dev.malthus.recipes;

import dev.malthus.pools.CrLimiter;
import dev.malthus.pools.Permit;
import jakarta.servlet.DispatcherType;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Duration;
import java.util.Optional;
import org.springframework.stereotype.Component;
import org.springframework.web.servlet.AsyncHandlerInterceptor;
import org.springframework.web.servlet.HandlerMapping;
import org.springframework.web.servlet.config.annotation.InterceptorRegistry;
import org.springframework.web.servlet.config.annotation.WebMvcConfigurer;

// begin spring-boot-limiter
@Component
class Limits implements WebMvcConfigurer, AsyncHandlerInterceptor, AutoCloseable {
  final CrLimiter limiter = CrLimiter.builder().name("requests").maxCallers(180).build();

  @Override
  public void addInterceptors(InterceptorRegistry registry) {
    registry.addInterceptor(this);
  }

  @Override
  public boolean preHandle(HttpServletRequest in, HttpServletResponse out, Object handler)
      throws InterruptedException {
    if (in.getDispatcherType() != DispatcherType.REQUEST) {
      return true; // an error page, or the end of an asynchronous request
    }
    String kind = in.getMethod() + in.getAttribute(HandlerMapping.BEST_MATCHING_PATTERN_ATTRIBUTE);
    Optional<Permit> permit = limiter.tryAcquire(kind, Duration.ofMillis(300));
    if (permit.isEmpty()) {
      out.setStatus(503);
      out.setHeader("Retry-After", "1");
      return false;
    }
    in.setAttribute("malthus.permit", permit.get());
    return true;
  }

  @Override
  public void afterConcurrentHandlingStarted(
      HttpServletRequest in, HttpServletResponse out, Object handler) {
    afterCompletion(in, out, handler, null);
  }

  @Override
  public void afterCompletion(
      HttpServletRequest in, HttpServletResponse out, Object handler, Exception failure) {
    if (in.getAttribute("malthus.permit") instanceof Permit permit) {
      permit.close();
    }
  }

  @Override
  public void close() {
    limiter.close();
  }
}
// end spring-boot-limiter
