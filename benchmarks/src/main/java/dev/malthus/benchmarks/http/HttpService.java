package dev.malthus.benchmarks.http;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import dev.malthus.benchmarks.contenders.ThreadPool;
import dev.malthus.benchmarks.harness.ThreadCensus;
import dev.malthus.benchmarks.harness.Workload;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.LongAdder;

/** The JDK's HTTP server on a given pool. Each actor is a client; the wait is a whole request. */
public final class HttpService implements Workload {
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
  private final ThreadCensus workers = new ThreadCensus();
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
    workers.mark();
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
  public Actor newActor() throws IOException {
    Client client = new Client(server.getAddress());
    clients.add(client);
    return probe -> {
      probe.arrive();
      try {
        route.requestAndCheck(client);
      } catch (IOException failure) {
        serverFailures.forEach(failure::addSuppressed);
        throw failure;
      }
      probe.admit();
    };
  }

  @Override
  public Optional<ThreadCensus> workers() {
    return Optional.of(workers);
  }

  @Override
  public void finish(Totals totals) throws Exception {
    server.stop(0);
    for (Client client : clients) {
      client.close();
    }
    pool.stopper().close();
    route.finish();
    Workload.expect("requests served", totals.steps(), requests.sum());
  }
}
