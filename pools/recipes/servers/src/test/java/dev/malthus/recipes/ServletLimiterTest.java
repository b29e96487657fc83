package dev.malthus.recipes;

import dev.malthus.recipes.contract.Endpoint;
import dev.malthus.recipes.contract.LimiterContract;
import dev.malthus.recipes.contract.Loopback;
import jakarta.servlet.AsyncContext;
import jakarta.servlet.FilterRegistration;
import jakarta.servlet.ServletContainerInitializer;
import jakarta.servlet.ServletRegistration;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.nio.file.Path;
import org.apache.catalina.startup.Tomcat;
import org.eclipse.jetty.ee11.servlet.ServletContextHandler;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.io.TempDir;

class ServletLimiterTest {
  @TempDir static Path folder;

  private final LimitFilter filter = new LimitFilter();

  private ServletContainerInitializer application(Endpoint endpoint) {
    return (classes, context) -> {
      ServletRegistration.Dynamic servlet = context.addServlet("site", new Site(endpoint));
      servlet.setAsyncSupported(true);
      servlet.addMapping("/*");
      // begin servlet-registration
      FilterRegistration.Dynamic limits = context.addFilter("limits", filter);
      limits.setAsyncSupported(true);
      limits.addMappingForUrlPatterns(null, false, "/*");
      // end servlet-registration
    };
  }

  @Nested
  class OnTomcat extends LimiterContract {
    @Override
    protected Started start() throws Exception {
      Tomcat tomcat = TomcatRecipeTest.onLoopback(folder);
      TomcatRecipeTest.addContext(tomcat)
          .addServletContainerInitializer(application(endpoint), null);
      tomcat.start();
      return new Started(
          tomcat.getConnector().getLocalPort(),
          filter.limiter,
          () -> {
            tomcat.stop();
            tomcat.destroy();
          });
    }
  }

  @Nested
  class OnJetty extends LimiterContract {
    @Override
    protected Started start() throws Exception {
      Server server = new Server();
      ServerConnector connector = new ServerConnector(server, 1, 1);
      connector.setHost(Loopback.HOST);
      server.addConnector(connector);
      ServletContextHandler context = new ServletContextHandler();
      context.addServletContainerInitializer(application(endpoint));
      server.setHandler(context);
      server.start();
      return new Started(connector.getLocalPort(), filter.limiter, server::stop);
    }
  }

  private static final class Site extends HttpServlet {
    private final Endpoint endpoint;

    Site(Endpoint endpoint) {
      this.endpoint = endpoint;
    }

    @Override
    protected void doGet(HttpServletRequest request, HttpServletResponse response) {
      String path = request.getPathInfo();
      if (path.startsWith("/async/")) {
        AsyncContext rest = request.startAsync();
        rest.start(
            () -> {
              endpoint.handle(path.substring("/async/".length()));
              rest.complete();
            });
      } else {
        endpoint.handle(path.substring(1));
      }
    }
  }
}
