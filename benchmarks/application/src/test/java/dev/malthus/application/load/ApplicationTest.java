package dev.malthus.application.load;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.malthus.application.load.Clients.Figures;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ApplicationTest {
  private static final List<String> QUICK_START =
      List.of("-Xmx256m", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1");

  @ParameterizedTest
  @CsvSource({
    "STOCK, http-nio-",
    "VIRTUAL, tomcat-handler-",
    "ADAPTIVE, pool-",
    "LIMITER, http-nio-"
  })
  void theShopAnswersEveryCallOnTheThreadsThatWereAskedFor(Threads threads, String prefix)
      throws Exception {
    assumeTrue(threads.runsOnThisJdk());
    try (Carrier carrier = new Carrier();
        ShopProcess shop = new ShopProcess(threads, carrier, QUICK_START)) {
      for (Call call : Call.values()) {
        call.make(shop, 999);
      }
      String thread = shop.send("GET", "/thread");
      assertTrue(thread.startsWith(prefix), thread);
      assertThrows(IOException.class, () -> Call.PRICE.make(shop, 1000), "it has no price");

      Clients clients = new Clients(shop, 6, List.of(Call.values()));
      Figures figures = clients.run(Duration.ZERO, Duration.ofSeconds(1));
      assertTrue(figures.p99Millis() >= Carrier.DELAY_MILLIS, figures::toString);
    }
  }

  @Test
  void theVerdictComparesMediansWithTheTargets() {
    Results results = new Results();
    for (double rate : new double[] {100, 900, 50}) {
      results.add(Load.OVERLOAD, Threads.STOCK, new Figures(rate, 1, 1000, 1));
    }
    results.add(Load.OVERLOAD, Threads.ADAPTIVE, new Figures(200, 1, 600, 1));
    String text = results.toString();
    assertTrue(text.contains("100 (50-900)"), text);
    assertTrue(text.contains("2.00 times the stock rate (at least 1.5: met)"), text);
    assertTrue(text.contains("0.60 times its p99 (at most 0.5: MISSED)"), text);
  }

  @Test
  void aBadOptionIsNamed() {
    StringWriter errors = new StringWriter();
    assertEquals(
        2, BeforeAndAfter.commandLine().setErr(new PrintWriter(errors)).execute("--rounds=0"));
    assertTrue(
        errors.toString().contains("--rounds must be at least 1, but is 0"), errors::toString);
  }
}
