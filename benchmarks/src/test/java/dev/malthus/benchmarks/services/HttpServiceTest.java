package dev.malthus.benchmarks.services;

import static dev.malthus.benchmarks.contenders.Names.OURS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.net.httpserver.HttpExchange;
import dev.malthus.benchmarks.contenders.ThreadPool;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.rows.Catalogue;
import dev.malthus.benchmarks.rows.Row;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HttpServiceTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(strings = {"http-files", "neighbour/http-database"})
  void answersConcurrentClientsRightlyOnBothSides(String name) throws Exception {
    Row row = Catalogue.named(name);
    for (String side : row.sideNames()) {
      assertTrue(row.trial(side).measure(new Schedule(0, 0.02)).get(Metric.RATE) > 0, side);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"a b.txt", "100%.bin", "#1 [x]+y;z=&.txt", "sub dir/.hidden", "%41"})
  void servesBinaryFilesWithOddNames(String name) throws Exception {
    byte[] content = new byte[100_000];
    new Random(1).nextBytes(content);
    Files.createDirectories(folder.resolve(name).getParent());
    Files.write(folder.resolve(name), content);

    requestOnce(new FileRoute(Site.of(folder.toString())));
  }

  @Test
  void servesAnEmptyFile() throws Exception {
    Files.createFile(folder.resolve("empty"));

    requestOnce(new FileRoute(Site.of(folder.toString())));
  }

  @Test
  void aWrongResponseFailsTheClient() {
    Route route = answeredBy(siteOf("b")::serve);

    Exception failure = assertThrows(IOException.class, () -> requestOnce(route));

    assertEquals("wrong response for /files/file", failure.getMessage());
  }

  @Test
  void aMissingResponseFailsTheClientWithTheServersReason() {
    Exception reason = new IllegalStateException("broken");
    Route route =
        answeredBy(
            exchange -> {
              throw reason;
            });

    Exception failure = assertThrows(IOException.class, () -> requestOnce(route));

    assertEquals(reason, failure.getSuppressed()[0]);
  }

  @Test
  void refusesAMissingFolder() {
    assertRefused(folder.resolve("absent"), "no such folder");
  }

  @Test
  void refusesAFolderWithOnlyFoldersInIt() throws IOException {
    Files.createDirectory(folder.resolve("inner"));

    assertRefused(folder.toRealPath(), "the folder has no files");
  }

  @Test
  void refusesAFileInPlaceOfAFolder() throws IOException {
    assertRefused(Files.createFile(folder.resolve("file")), "it is not a folder");
  }

  @Test
  void saysWhenFilesAreTooLarge() throws IOException {
    Files.write(folder.resolve("large"), new byte[(1 << 20) + 1]);
    String limits = "at most 1 MB each and 64 MB in all";
    assertRefused(folder.toRealPath(), "all its files are too large (" + limits + ")");

    Files.createFile(folder.resolve("small"));
    assertEquals("1 file (1 left out: " + limits + ")", Site.of(folder.toString()).summary());
  }

  private static void assertRefused(Path path, String reason) {
    Exception refusal =
        assertThrows(IllegalArgumentException.class, () -> Site.of(path.toString()));
    assertEquals("Cannot serve " + path + ": " + reason + ".", refusal.getMessage());
  }

  private static Route siteOf(String content) {
    return new FileRoute(new Site(Map.of("file", content.getBytes(UTF_8)), 0));
  }

  /** Returns a route whose client expects "a", whatever the server does. */
  private static Route answeredBy(Server server) {
    return new Route() {
      @Override
      public void serve(HttpExchange exchange) throws Exception {
        server.serve(exchange);
      }

      @Override
      public void requestAndCheck(Client client) throws Exception {
        siteOf("a").requestAndCheck(client);
      }
    };
  }

  private interface Server {
    void serve(HttpExchange exchange) throws Exception;
  }

  /** Throws unless the client gets the right response and the server counts one request. */
  private static void requestOnce(Route route) throws Exception {
    HttpService service = new HttpService(ThreadPool.named(OURS, 2), route);
    try {
      assertTrue(service.newClient().make());
    } finally {
      service.finish(1);
    }
  }
}
