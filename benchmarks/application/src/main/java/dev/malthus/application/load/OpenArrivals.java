package dev.malthus.application.load;

import dev.malthus.benchmarks.overload.Callers;
import dev.malthus.benchmarks.overload.Callers.Phase;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ExecutionException;

/** Offers the shop half as many prices again as it can parse, from clients that hang up. */
final class OpenArrivals {
  private static final String PRICE = "/price/1";
  private static final String SHIPPING = "/shipping/1";
  private static final double SHIPPING_PER_SECOND = 50;
  private static final double LEAD_SECONDS = 3;

  private OpenArrivals() {}

  /** Returns a line of figures. */
  static String measure(ShopProcess shop, int seconds)
      throws IOException, InterruptedException, ExecutionException {
    double capacity =
        new Clients(shop, Runtime.getRuntime().availableProcessors(), List.of(Call.PRICE))
            .run(Duration.ZERO, Duration.ofSeconds(2))
            .rate();
    Map<String, Double> rates = Map.of(PRICE, 1.5 * capacity, SHIPPING, SHIPPING_PER_SECOND);
    try (Callers callers = new Callers(shop.port)) {
      List<Callers.Call> calls =
          callers.play(new Phase(LEAD_SECONDS + seconds, rates)).stream()
              .filter(call -> call.dueNanos >= LEAD_SECONDS * 1e9)
              .toList();
      return String.format(
          Locale.ROOT,
          "goodput %.0f%% of %.0f prices a second, shipping quotes served %.0f%%, health checks %.0f%%",
          150 * served(calls, PRICE),
          capacity,
          100 * served(calls, SHIPPING),
          100 * served(calls, Callers.HEALTH));
    }
  }

  private static double served(List<Callers.Call> calls, String path) {
    return calls.stream()
        .filter(call -> call.path.equals(path))
        .mapToInt(call -> call.served ? 1 : 0)
        .average()
        .orElse(Double.NaN);
  }
}
