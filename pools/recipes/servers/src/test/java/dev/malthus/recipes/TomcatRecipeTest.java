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
  // Tomcat remembers its first folder in a system property, so all the tests share one.
  @TempDir static Path folder;

  private final Tomcat tomcat = new Tomcat();

  TomcatRecipeTest() {
    super(QueuedRequests.SERVED);
  }

  @Override
  protected Started start() throws Exception {
    tomcat.setBaseDir(folder.toString());
    tomcat.setSilent(true);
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
    connector.setProperty("address", Loopback.HOST);
    connector.setPort(0);
    StandardContext context = (StandardContext) tomcat.addContext("", null);
    // These two searches for leaks need --add-opens, and print a warning without it.
    context.setClearReferencesThreadLocals(false);
    context.setClearReferencesRmiTargets(false);
    Tomcat.addServlet(context, "endpoint", new EndpointServlet()).addMapping("/*");
    tomcat.start();
    return new Started(connector.getLocalPort(), pool);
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
