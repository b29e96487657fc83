package dev.malthus.benchmarks.overload;

import static dev.malthus.benchmarks.contenders.Names.ADAPTIVE;
import static dev.malthus.benchmarks.contenders.Names.GRADIENT;
import static dev.malthus.benchmarks.contenders.Names.MAX_CALLERS;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.contenders.Names.VEGAS;

import com.netflix.concurrency.limits.Limit;
import com.netflix.concurrency.limits.Limiter;
import com.netflix.concurrency.limits.limit.Gradient2Limit;
import com.netflix.concurrency.limits.limit.VegasLimit;
import com.netflix.concurrency.limits.limiter.SimpleLimiter;
import dev.malthus.benchmarks.services.Job;
import dev.malthus.pools.CrExecutors;
import dev.malthus.pools.CrLimiter;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.net.InetAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.logging.Level;
import java.util.logging.Logger;
import org.apache.catalina.LifecycleException;
import org.apache.catalina.connector.Connector;
import org.apache.catalina.startup.ExpandWar;
import org.apache.catalina.startup.Tomcat;
import org.jspecify.annotations.Nullable;

/** Tomcat on loopback, with its 200 threads or with virtual ones, behind a side's limiter. */
final class Server implements AutoCloseable {
  /** A path that is always refused, to get that code compiled too. */
  static final String REFUSED = "/refused";

  /** What the manual advises for Tomcat's 200 threads. */
  private static final int RECIPE_CALLERS = 180;

  private static final Duration TIMEOUT = Duration.ofMillis(300);
  private static final Logger TOMCAT_LOG = Logger.getLogger("org.apache");

  private interface Admission {
    Optional<? extends AutoCloseable> admit(String route) throws InterruptedException;
  }

  private final Tomcat tomcat = new Tomcat();
  private final Path folder = Files.createTempDirectory("malthus");
  private final String side;
  private final ExecutorService adaptive = CrExecutors.newAdaptiveThreadPool(200);
  private final Map<String, Job> routes;
  private volatile Admission admission;
  private volatile boolean closing;
  private volatile @Nullable Exception failure;

  Server(String side, boolean virtual, Map<String, Job> routes)
      throws IOException, LifecycleException {
    this.routes = routes;
    this.side = side;
    this.admission = admissionOf(side);
    TOMCAT_LOG.setLevel(Level.OFF);
    System.setProperty("catalina.home", folder.toString());
    tomcat.setBaseDir(folder.toString());
    Connector connector = tomcat.getConnector();
    connector.setProperty("address", InetAddress.getLoopbackAddress().getHostAddress());
    connector.setProperty("useVirtualThreads", String.valueOf(virtual));
    connector.setPort(0);
    if (side.equals(ADAPTIVE)) {
      connector.getProtocolHandler().setExecutor(adaptive);
    }
    Tomcat.addServlet(tomcat.addContext("", null), "routes", new Routes()).addMapping("/*");
    tomcat.start();
  }

  /** Forgets what the warm-up has taught the limiter. */
  void newLimiter() {
    admission = admissionOf(side);
  }

  private static Admission admissionOf(String side) {
    return switch (side) {
      case OURS -> ours(CrLimiter.builder().build());
      case MAX_CALLERS -> ours(CrLimiter.builder().maxCallers(RECIPE_CALLERS).build());
      case VEGAS -> netflix(VegasLimit.newDefault());
      case GRADIENT -> netflix(Gradient2Limit.newDefault());
      default -> route -> Optional.<AutoCloseable>of(() -> {});
    };
  }

  private static Admission ours(CrLimiter limiter) {
    return route -> limiter.tryAcquire(route, TIMEOUT);
  }

  private static Admission netflix(Limit limit) {
    Limiter<String> limiter = SimpleLimiter.newBuilder().limit(limit).build();
    return route -> limiter.acquire(route).<AutoCloseable>map(listener -> listener::onSuccess);
  }

  int port() {
    return tomcat.getConnector().getLocalPort();
  }

  /** Stops without doing the work that is still queued, and throws if any work failed. */
  @Override
  public void close() throws LifecycleException {
    Exception failed = failure;
    closing = true;
    tomcat.stop();
    tomcat.destroy();
    adaptive.shutdownNow();
    ExpandWar.delete(folder.toFile());
    if (failed != null) {
      throw new IllegalStateException("a route failed", failed);
    }
  }

  private final class Routes extends HttpServlet {
    @Override
    protected void doGet(HttpServletRequest request, HttpServletResponse response) {
      String route = request.getPathInfo();
      response.setContentLength(0);
      try {
        if (!route.equals(Callers.HEALTH) && !closing) {
          Optional<? extends AutoCloseable> admitted =
              route.equals(REFUSED) ? Optional.empty() : admission.admit(route);
          if (admitted.isEmpty()) {
            response.setStatus(HttpServletResponse.SC_SERVICE_UNAVAILABLE);
            return;
          }
          try (AutoCloseable permit = admitted.get()) {
            Objects.requireNonNull(routes.get(route)).run();
          }
        }
      } catch (Exception thrown) {
        failure = thrown;
      }
    }
  }
}
