package dev.malthus.benchmarks.recovery;

import dev.malthus.benchmarks.recovery.Trial.Result;
import dev.malthus.benchmarks.recovery.Trial.Trouble;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.ToDoubleFunction;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * Puts our pool, HikariCP and commons-pool2 through a spike and two restarts of an H2 server, and
 * prints the medians as Markdown. The only argument is the number of rounds, five by default.
 */
public final class Recovery {
  private static final int DEFAULT_ROUNDS = 5;

  private Recovery() {}

  public static void main(String[] arguments) throws Exception {
    if (arguments.length > 1 || (arguments.length == 1 && !arguments[0].matches("[1-9]\\d?"))) {
      System.err.println("Usage: Recovery [ROUNDS], where ROUNDS is from 1 to 99");
      System.exit(2);
    }
    int rounds = arguments.length == 0 ? DEFAULT_ROUNDS : Integer.parseInt(arguments[0]);
    Logger.getLogger("").setLevel(Level.SEVERE); // The pools rightly warn of every outage.
    ExecutorService clients = Executors.newCachedThreadPool();
    try {
      for (Contender contender : Contender.values()) {
        Trial.run(contender, new Trouble(8, 20), clients); // This loads the classes.
      }
      System.out.println(
          "| Trouble | Pool | Opened | Refused | Given a dead connection | p99, ms | Recovery, ms |");
      System.out.println("|---|---|---|---|---|---|---|");
      compare("32 calls at once", new Trouble(32, 0), rounds, clients);
      compare("Down for half the timeout", new Trouble(0, 250), rounds, clients);
      compare("Down for twice the timeout", new Trouble(0, 1_000), rounds, clients);
    } finally {
      clients.shutdownNow();
    }
  }

  private static void compare(String name, Trouble trouble, int rounds, ExecutorService clients)
      throws Exception {
    Map<Contender, List<Result>> results = new EnumMap<>(Contender.class);
    for (int round = 0; round < rounds; round++) {
      // Outages vary by up to a quarter, so that no pool's pauses happen to fit them.
      double stretch = 0.75 + 0.5 * (round + 0.5) / rounds;
      Trouble varied = new Trouble(trouble.burst(), Math.round(stretch * trouble.outageMillis()));
      for (Contender contender : Contender.values()) {
        results
            .computeIfAbsent(contender, it -> new ArrayList<>())
            .add(Trial.run(contender, varied, clients));
      }
    }
    results.forEach(
        (contender, all) ->
            System.out.printf(
                "| %s | %s | %.0f | %.0f | %.0f | %.0f | %.0f |%n",
                name,
                contender.label,
                median(all, Result::opened),
                median(all, Result::refused),
                median(all, Result::dead),
                median(all, Result::p99Millis),
                median(all, Result::recoveryMillis)));
  }

  private static double median(List<Result> results, ToDoubleFunction<Result> figure) {
    double[] sorted = results.stream().mapToDouble(figure).sorted().toArray();
    return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
  }
}
