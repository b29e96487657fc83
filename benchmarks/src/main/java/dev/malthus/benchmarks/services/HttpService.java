package dev.malthus.benchmarks.services;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.malthus.benchmarks.contenders.ThreadPool;
import dev.malthus.benchmarks.driver.Check;
import dev.malthus.benchmarks.driver.Service;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.LongAdder;

/** The JDK's HTTP server on a given pool. Each client has one connection. */
public final class HttpService implements Service {
  /** Above any row's number of clients, so that the server never turns a connection away. */
  private static final int MAX_CLIENTS = 1024;

  static {
    // Headers and body are separate writes, so Nagle's algorithm would stall each response 40 ms.
    System.setProperty("sun.net.httpserver.nodelay", "true");
    System.setProperty("sun.net.httpserver.maxIdleConnections", String.valueOf(MAX_CLIENTS));
  }

  private final ThreadPool pool;
  private final Route route;
  private final HttpServer server;
  private final LongAdder requests = new LongAdder();
  private final Queue<Client> clients = new ConcurrentLinkedQueue<>();
  private final Queue<Exception> serverFailures = new ConcurrentLinkedQueue<>();

  /** Starts the server on a free loopback port. The service takes over the pool and the route. */
  public HttpService(ThreadPool pool, Route route) throws IOException {
    this.pool = pool;
    this.route = route;
    server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), MAX_CLIENTS);
    server.setExecutor(pool.executor());
    server.createContext("/", this::handle);
    server.start();
  }

  private void handle(HttpExchange exchange) {
    requests.increment();
    try {
      route.serve(exchange);
    } catch (Exception failure) {
      serverFailures.add(failure);
    } finally {
      exchange.close();
    }
  }

  @Override
  public Call newClient() throws IOException {
    Client client = new Client(server.getAddress());
    clients.add(client);
    return () -> {
      try {
        route.requestAndCheck(client);
      } catch (IOException failure) {
        serverFailures.forEach(failure::addSuppressed);
        throw failure;
      }
      return true;
    };
  }

  @Override
  public void prepare(long nanos) throws Exception {
    long start = System.nanoTime();

    Call call = newClient();
    while (System.nanoTime() - start < nanos) {
      call.make();
      // The driver counts only the calls that it makes itself.
      requests.decrement();
    }
  }

  @Override
  public void finish(long calls) throws Exception {
    server.stop(0);
    for (Client client : clients) {
      client.close();
    }
    pool.stopper().close();
    route.finish();
    Check.equal("requests served", calls, requests.sum());
  }
}
