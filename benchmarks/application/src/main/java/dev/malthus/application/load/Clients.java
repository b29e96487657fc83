package dev.malthus.application.load;

import dev.malthus.application.shop.Catalogue;
import dev.malthus.application.shop.Orders;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.LongAdder;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.Recorder;

/**
 * One run of a load. Each client takes the calls in turn, and sends the next as soon as the last is
 * answered.
 */
final class Clients {
  /**
   * What a run measured.
   *
   * @param rate the responses in each second
   * @param medianMillis the median latency
   * @param p99Millis the 99th percentile of latency
   * @param cpuMillis the shop's processor time for each response
   */
  record Figures(double rate, double medianMillis, double p99Millis, double cpuMillis) {}

  private static final int SIGNIFICANT_DIGITS = 3;

  private final ShopProcess shop;
  private final int count;
  private final List<Call> calls;
  private final Recorder latencies = new Recorder(SIGNIFICANT_DIGITS);
  private final LongAdder orders = new LongAdder();
  private volatile boolean stopping;

  Clients(ShopProcess shop, int count, List<Call> calls) {
    this.shop = shop;
    this.count = count;
    this.calls = calls;
  }

  /** Applies the load, measures it once it has settled, and throws if any response was wrong. */
  Figures run(Duration settling, Duration window)
      throws IOException, InterruptedException, ExecutionException {
    long soldBefore = sold();
    Figures figures = measure(settling, window);
    long sold = sold() - soldBefore;
    if (sold != orders.sum() * Orders.LINES) {
      throw new IOException(orders + " orders sold " + sold + " items");
    }
    return figures;
  }

  private long sold() throws IOException {
    return Long.parseLong(shop.send("GET", "/sold"));
  }

  private Figures measure(Duration settling, Duration window)
      throws InterruptedException, ExecutionException {
    ExecutorService threads = Executors.newFixedThreadPool(count);
    List<Future<?>> clients = new ArrayList<>();
    try {
      for (int client = 0; client < count; client++) {
        int number = client;
        clients.add(threads.submit(() -> keepCalling(number)));
      }
      Thread.sleep(settling.toMillis());
      Duration cpuBefore = shop.cpuTime();
      latencies.reset();
      long start = System.nanoTime();
      Thread.sleep(window.toMillis());
      Histogram measured = latencies.getIntervalHistogram();
      long nanos = System.nanoTime() - start;
      Duration cpu = shop.cpuTime().minus(cpuBefore);
      long responses = measured.getTotalCount();
      stopping = true;
      for (Future<?> client : clients) {
        client.get();
      }
      // The calls that were under way count too, or a server could hide those that it starves.
      measured.add(latencies.getIntervalHistogram());
      return new Figures(
          responses * 1e9 / nanos,
          measured.getValueAtPercentile(50) / 1e6,
          measured.getValueAtPercentile(99) / 1e6,
          cpu.toNanos() / 1e6 / responses);
    } finally {
      stopping = true;
      threads.shutdown();
    }
  }

  /** Returns the number of calls made. */
  private int keepCalling(int client) throws IOException {
    SplittableRandom products = new SplittableRandom(client);
    int made = 0;
    while (!stopping) {
      Call call = calls.get((client + made++) % calls.size());
      long start = System.nanoTime();
      call.make(shop, products.nextInt(Catalogue.PRODUCTS));
      latencies.recordValue(System.nanoTime() - start);
      if (call == Call.ORDER) {
        orders.increment();
      }
    }
    return made;
  }
}
