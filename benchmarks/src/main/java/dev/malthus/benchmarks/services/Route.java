package dev.malthus.benchmarks.services;

import com.sun.net.httpserver.HttpExchange;

/** One kind of request: how the server answers it, and how a client checks the answer. */
public interface Route {
  /** Sends the response. */
  void serve(HttpExchange exchange) throws Exception;

  /** Makes one random request, and throws unless the response is right. */
  void requestAndCheck(Client client) throws Exception;

  /** Checks the final state and releases resources. The server has stopped. */
  default void finish() throws Exception {}
}
