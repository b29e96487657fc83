package dev.malthus.recipes;

import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.malthus.pools.CrExecutors;
import dev.malthus.pools.CrThreadPoolExecutor;
import dev.malthus.recipes.contract.Loopback;
import dev.malthus.recipes.contract.ServerContract;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.nio.file.Path;
import org.apache.catalina.connector.Connector;
import org.apache.catalina.core.StandardContext;
import org.apache.catalina.core.StandardService;
import org.apache.catalina.startup.Tomcat;
import org.apache.tomcat.util.threads.TaskThreadFactory;
import org.junit.jupiter.api.io.TempDir;

class TomcatRecipeTest extends ServerContract {
  @TempDir static Path folder;

  private final Tomcat tomcat = onLoopback(folder);

  TomcatRecipeTest() {
    super(QueuedRequests.SERVED);
  }

  @Override
  protected Started start() throws Exception {
    // begin tomcat
    CrThreadPoolExecutor pool =
        CrExecutors.newAdaptiveThreadPool(
            200, new TaskThreadFactory("request-", true, Thread.NORM_PRIORITY));
    Connector connector = tomcat.getConnector();
    connector.getProtocolHandler().setExecutor(pool);

    // These two lines make tomcat.stop() wait for the open connections.
    connector.setProperty("bindOnInit", "false");
    ((StandardService) tomcat.getService()).setGracefulStopAwaitMillis(30_000);
    // end tomcat
    Tomcat.addServlet(addContext(tomcat), "endpoint", new EndpointServlet()).addMapping("/*");
    tomcat.start();
    return new Started(connector.getLocalPort(), pool);
  }

  static Tomcat onLoopback(Path folder) {
    System.setProperty("catalina.home", folder.toString()); // Or it would keep its first folder.
    Tomcat tomcat = new Tomcat();
    tomcat.setBaseDir(folder.toString());
    tomcat.setSilent(true);
    tomcat.getConnector().setProperty("address", Loopback.HOST);
    tomcat.getConnector().setPort(0);
    return tomcat;
  }

  static StandardContext addContext(Tomcat tomcat) {
    StandardContext context = (StandardContext) tomcat.addContext("", null);
    // These two searches for leaks need --add-opens, and print a warning without it.
    context.setClearReferencesThreadLocals(false);
    context.setClearReferencesRmiTargets(false);
    return context;
  }

  @Override
  protected void stop() throws Exception {
    tomcat.stop();
    tomcat.destroy();
    assertFalse(pool().isShutdown(), "Tomcat leaves the pool to its owner");
    pool().shutdown();
  }

  private final class EndpointServlet extends HttpServlet {
    @Override
    protected void doGet(HttpServletRequest request, HttpServletResponse response)
        throws IOException {
      response.getWriter().write(endpoint.handle(request.getPathInfo().substring(1)));
    }
  }
}
