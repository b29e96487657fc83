package dev.malthus.benchmarks.services;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.malthus.benchmarks.driver.LoadThreads;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.util.concurrent.TimeUnit;

/**
 * One persistent HTTP connection. The JDK's clients silently repeat a failed GET, which would hide
 * a missing response, and they would use more CPU than the server under test.
 */
public final class Client implements Closeable {
  /** A response that takes this long is missing. */
  private static final int TIMEOUT_MILLIS =
      (int) TimeUnit.SECONDS.toMillis(LoadThreads.STUCK_SECONDS);

  private static final String LENGTH_HEADER = "content-length:";

  private final Socket socket = new Socket(Proxy.NO_PROXY);
  private final InputStream input;

  Client(InetSocketAddress server) throws IOException {
    socket.setTcpNoDelay(true);
    socket.setSoTimeout(TIMEOUT_MILLIS);
    socket.connect(server, TIMEOUT_MILLIS);
    input = new BufferedInputStream(socket.getInputStream());
  }

  /** Returns the whole body of a successful response to a percent-encoded path, or throws. */
  byte[] get(String path) throws IOException {
    String request =
        "GET " + path + " HTTP/1.1\r\nHost: localhost\r\nAccept-Encoding: gzip\r\n\r\n";
    socket.getOutputStream().write(request.getBytes(US_ASCII));
    String status = readLine(path);
    if (!status.startsWith("HTTP/1.1 200 ")) {
      throw new IOException("wrong response for " + path + ": " + status);
    }
    int length = 0;
    for (String header = readLine(path); !header.isEmpty(); header = readLine(path)) {
      if (header.regionMatches(true, 0, LENGTH_HEADER, 0, LENGTH_HEADER.length())) {
        length = Integer.parseInt(header.substring(LENGTH_HEADER.length()).strip());
      }
    }
    byte[] body = input.readNBytes(length);
    if (body.length < length) {
      throw new EOFException("incomplete response for " + path);
    }
    return body;
  }

  private String readLine(String path) throws IOException {
    StringBuilder line = new StringBuilder();
    for (int next = input.read(); next != '\n'; next = input.read()) {
      if (next < 0) {
        throw new EOFException("missing response for " + path);
      }
      line.append((char) next);
    }
    return line.toString().strip();
  }

  @Override
  public void close() throws IOException {
    socket.close();
  }
}
