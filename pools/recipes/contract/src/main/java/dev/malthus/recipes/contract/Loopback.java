package dev.malthus.recipes.contract;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.malthus.testkit.Await;
import java.io.IOException;
import java.io.InputStream;
import java.net.ConnectException;
import java.net.HttpURLConnection;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.URI;
import java.net.URL;

/** The client's side of a server on this machine. */
public final class Loopback {
  /** The only address on which the servers listen. */
  public static final String HOST = "127.0.0.1";

  private static final int CONNECT_MILLIS = 500;

  private Loopback() {}

  /** Returns the address of a port of {@link #HOST}. */
  @SuppressWarnings("AddressSelection") // It must be the one in the URLs.
  public static InetSocketAddress address(int port) {
    return new InetSocketAddress(HOST, port);
  }

  /** Gets a page over a connection of its own, and throws unless the status is a success. */
  public static String get(int port, String path) throws IOException {
    HttpURLConnection connection = open(port, path);
    try (InputStream body = connection.getInputStream()) {
      return new String(body.readAllBytes(), UTF_8);
    } finally {
      connection.disconnect();
    }
  }

  /** Returns the status of a response, followed by its {@code Retry-After} if it has one. */
  public static String status(int port, String path) throws IOException {
    HttpURLConnection connection = open(port, path);
    try {
      String retry = connection.getHeaderField("Retry-After");
      return connection.getResponseCode() + (retry == null ? "" : " after " + retry);
    } finally {
      connection.disconnect();
    }
  }

  private static HttpURLConnection open(int port, String path) throws IOException {
    URL url = URI.create("http://" + HOST + ":" + port + path).toURL();
    HttpURLConnection connection = (HttpURLConnection) url.openConnection(Proxy.NO_PROXY);
    connection.setRequestProperty("Connection", "close");
    return connection;
  }

  /** Waits until a server that is stopping has closed its port. */
  public static void awaitClosed(int port) {
    Await.until("the server closes its port", () -> refuses(port));
  }

  private static boolean refuses(int port) {
    try (Socket socket = new Socket(Proxy.NO_PROXY)) {
      socket.connect(address(port), CONNECT_MILLIS);
      return false;
    } catch (IOException e) {
      return e instanceof ConnectException;
    }
  }
}
