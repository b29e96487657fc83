package dev.malthus.benchmarks.services;

import com.sun.net.httpserver.HttpExchange;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/** Serves a site's files, compressing each response anew. */
public final class FileRoute implements Route {
  private static final String PREFIX = "/files/";

  private final Map<String, byte[]> files;
  private final List<String> paths;

  /** Creates the route. */
  public FileRoute(Site site) {
    files = site.files();
    paths = List.copyOf(files.keySet());
  }

  @Override
  public void serve(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getRawPath();
    byte[] content = path.startsWith(PREFIX) ? files.get(path.substring(PREFIX.length())) : null;
    if (content == null) {
      exchange.sendResponseHeaders(HttpURLConnection.HTTP_NOT_FOUND, -1);
      return;
    }
    byte[] compressed = compress(content);
    exchange.getResponseHeaders().set("Content-Encoding", "gzip");
    exchange.sendResponseHeaders(HttpURLConnection.HTTP_OK, compressed.length);
    exchange.getResponseBody().write(compressed);
  }

  static byte[] compress(byte[] content) throws IOException {
    ByteArrayOutputStream compressed = new ByteArrayOutputStream();
    try (OutputStream gzip = new GZIPOutputStream(compressed)) {
      gzip.write(content);
    }
    return compressed.toByteArray();
  }

  @Override
  public void requestAndCheck(Client client) throws IOException {
    String path = paths.get(ThreadLocalRandom.current().nextInt(paths.size()));
    try (InputStream body =
        new GZIPInputStream(new ByteArrayInputStream(client.get(PREFIX + path)))) {
      if (!Arrays.equals(body.readAllBytes(), files.get(path))) {
        throw new IOException("wrong response for " + PREFIX + path);
      }
    }
  }
}
