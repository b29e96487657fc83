package dev.malthus.benchmarks.recovery;

import dev.malthus.benchmarks.driver.Load;
import dev.malthus.benchmarks.driver.LoadThreads;
import dev.malthus.benchmarks.driver.Metric;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.logging.Level;
import java.util.logging.Logger;

/** A burst of calls at one moment, or an outage of the server. */
public record Trouble(int burst, long outageMillis) {
  /** About how long an incident takes. It lasts until the pool has recovered. */
  public static final double USUAL_SECONDS = 1.5;

  /** Returns a load in which each slice puts a new pool of one side through this trouble. */
  public Load start(String side) {
    Logger.getLogger("").setLevel(Level.SEVERE); // The pools rightly warn of every outage.
    ExecutorService clients = Executors.newCachedThreadPool(LoadThreads::platform);
    return new Load() {
      private int slices;

      @Override
      public Map<Metric, Double> slice(long nanos) throws Exception {
        // Outages vary by up to a quarter, so that no pool's pauses happen to fit them.
        double stretch = 0.75 + 0.5 * ((0.5 + 0.4 * slices++) % 1);
        return Incident.run(side, new Trouble(burst, Math.round(stretch * outageMillis)), clients);
      }

      @Override
      public void warmUp(long nanos) throws Exception {
        Incident.run(side, new Trouble(8, 20), clients); // This loads the classes.
      }

      @Override
      public void finish() {
        clients.shutdownNow();
      }
    };
  }
}
