package dev.malthus.application.load;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.malthus.application.shop.Shop;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;
import java.net.URL;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** The shop in a JVM of its own, on the same JDK as this one. */
final class ShopProcess implements AutoCloseable {
  static final String HOST = "127.0.0.1";

  /** Starting, stopping or answering for longer than this counts as a failure. */
  private static final int TIMEOUT_SECONDS = 60;

  /** The JDK keeps only five connections for reuse; clients and shop need one for each thread. */
  private static final String KEPT_CONNECTIONS = "1000";

  static {
    System.setProperty("http.maxConnections", KEPT_CONNECTIONS);
  }

  private final Process process;
  final int port;

  ShopProcess(Threads threads, Carrier carrier, List<String> jvmOptions) throws IOException {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(jvmOptions);
    command.add("-Dhttp.maxConnections=" + KEPT_CONNECTIONS);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), Shop.class.getName()));
    command.addAll(List.of("--shop.carrier=" + carrier.url(), threads.argument));
    process = new ProcessBuilder(command).redirectErrorStream(true).start();
    CompletableFuture<Integer> announced = new CompletableFuture<>();
    new Thread(() -> relayOutput(process.inputReader(), announced), "shop output").start();
    try {
      port = announced.orTimeout(TIMEOUT_SECONDS, SECONDS).join();
    } catch (CompletionException e) {
      process.destroyForcibly();
      throw new IOException("The shop did not start on " + threads.label, e.getCause());
    }
  }

  private static void relayOutput(BufferedReader output, CompletableFuture<Integer> port) {
    try (output) {
      for (String line = output.readLine(); line != null; line = output.readLine()) {
        if (line.startsWith(Shop.LISTENING)) {
          port.complete(Integer.valueOf(line.substring(Shop.LISTENING.length())));
        } else {
          System.err.println(line);
        }
      }
      port.completeExceptionally(new IOException("Its JVM ended"));
    } catch (IOException e) {
      port.completeExceptionally(e);
    }
  }

  /** Returns the body of the response, or throws if its status is not a success. */
  String send(String method, String path) throws IOException {
    URL url = URI.create("http://" + HOST + ":" + port + path).toURL();
    HttpURLConnection connection = (HttpURLConnection) url.openConnection(Proxy.NO_PROXY);
    connection.setRequestMethod(method);
    connection.setRequestProperty("Accept", "text/plain");
    connection.setReadTimeout(TIMEOUT_SECONDS * 1000);
    try (InputStream body = connection.getInputStream()) {
      return new String(body.readAllBytes(), UTF_8);
    }
  }

  /** Returns the processor time that the shop has used so far, or zero if that is unknown. */
  Duration cpuTime() {
    return process.info().totalCpuDuration().orElse(Duration.ZERO);
  }

  @Override
  public void close() throws IOException {
    try {
      process.getOutputStream().close();
      process.onExit().orTimeout(TIMEOUT_SECONDS, SECONDS).join();
    } finally {
      process.destroyForcibly();
    }
  }
}
