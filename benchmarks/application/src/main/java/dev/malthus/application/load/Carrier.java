package dev.malthus.application.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;

/** The shop's slow backend. It answers every request after a fixed delay, and uses little CPU. */
final class Carrier implements AutoCloseable {
  static final int DELAY_MILLIS = 100;

  /** Lets all the shop's threads connect at once. */
  private static final int BACKLOG = 1024;

  private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
  private final HttpServer server;

  // A client notices an answer that is not sent, and the address must be the one in the URL.
  @SuppressWarnings({"FutureReturnValueIgnored", "AddressSelection"})
  Carrier() throws IOException {
    // Otherwise the body waits for the headers to be acknowledged, and spare connections close.
    System.setProperty("sun.net.httpserver.nodelay", "true");
    System.setProperty("sun.net.httpserver.maxIdleConnections", Integer.toString(BACKLOG));
    server = HttpServer.create(new InetSocketAddress(ShopProcess.HOST, 0), BACKLOG);
    server.createContext(
        "/", exchange -> timer.schedule(() -> answer(exchange), DELAY_MILLIS, MILLISECONDS));
    server.start();
  }

  static String quoteFor(String product) {
    return "quote for " + product;
  }

  private static void answer(HttpExchange exchange) {
    try (exchange) {
      byte[] body = quoteFor(exchange.getRequestURI().getPath().substring(1)).getBytes(UTF_8);
      exchange.sendResponseHeaders(200, body.length);
      exchange.getResponseBody().write(body);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  String url() {
    return "http://" + ShopProcess.HOST + ":" + server.getAddress().getPort();
  }

  @Override
  public void close() {
    server.stop(0);
    timer.shutdownNow();
  }
}
