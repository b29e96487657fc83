package dev.malthus.application.load;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** The command behind {@code mvn -q -Papplication}. */
@Command(
    name = "before-and-after",
    description = "Loads a Spring Boot service on each kind of request thread.",
    showDefaultValues = true)
public final class BeforeAndAfter implements Callable<Integer> {
  /** Lets the pools, connections and collector adjust to a load before it is measured. */
  private static final Duration SETTLING = Duration.ofSeconds(3);

  /** A heap that still had to grow would cost most where most is allocated at once. */
  private static final List<String> FIXED_HEAP = List.of("-Xms2g", "-Xmx2g", "-XX:+AlwaysPreTouch");

  @Option(names = "--rounds", description = "JVMs for each kind of thread")
  private int rounds = 5;

  @Option(names = "--warm-up", description = "Seconds of warm-up in each JVM")
  private int warmUpSeconds = 30;

  @Option(names = "--seconds", description = "Seconds for which each load is measured")
  private int seconds = 8;

  @Option(names = "--threads", split = ",", description = "Any of ${COMPLETION-CANDIDATES}")
  private List<Threads> kinds = List.of(Threads.values());

  @Option(names = "--loads", split = ",", description = "Any of ${COMPLETION-CANDIDATES}")
  private List<Load> loads = List.of(Load.values());

  @Option(names = "--growing-heap", description = "Sets only the heap's greatest size")
  private boolean growingHeap;

  @Option(names = "--open", description = "Replaces the loads by clients that arrive and hang up")
  private boolean open;

  @Option(names = "--help", usageHelp = true, description = "Shows this text")
  boolean help;

  @SuppressWarnings("NullAway.Init") // Picocli sets it.
  @Spec
  CommandSpec command;

  private BeforeAndAfter() {}

  /** Runs the comparison. A wrong response fails it; a missed target is only reported. */
  public static void main(String[] arguments) {
    System.exit(commandLine().execute(arguments));
  }

  static CommandLine commandLine() {
    return new CommandLine(new BeforeAndAfter()).setCaseInsensitiveEnumValuesAllowed(true);
  }

  @Override
  public Integer call() throws IOException, InterruptedException, ExecutionException {
    requireAtLeast(1, rounds, "--rounds");
    requireAtLeast(0, warmUpSeconds, "--warm-up");
    requireAtLeast(1, seconds, "--seconds");
    List<Threads> order = new ArrayList<>(kinds);
    if (!open) {
      order.remove(Threads.LIMITER); // The other loads take a refusal for a wrong response.
    }
    if (order.removeIf(threads -> !threads.runsOnThisJdk())) {
      System.out.println("This JDK has no virtual threads. Set JAVA_HOME to JDK 25 to add them.");
    }
    System.out.printf(
        "JDK %s, %d processors%n", Runtime.version(), Runtime.getRuntime().availableProcessors());
    Results results = new Results();
    try (Carrier carrier = new Carrier()) {
      for (int round = 1; round <= rounds; round++) {
        for (Threads threads : order) {
          System.out.printf("Round %d of %d: %s%n", round, rounds, threads.label);
          measure(threads, carrier, results);
        }
        Collections.rotate(order, 1); // No kind is always the first.
      }
    }
    System.out.print(open ? "" : System.lineSeparator() + results);
    return 0;
  }

  private void measure(Threads threads, Carrier carrier, Results results)
      throws IOException, InterruptedException, ExecutionException {
    List<String> heap = growingHeap ? List.of("-Xmx2g") : FIXED_HEAP;
    try (ShopProcess shop = new ShopProcess(threads, carrier, heap)) {
      warmUp(shop);
      if (open) {
        System.out.println("  " + OpenArrivals.measure(shop, seconds));
        return;
      }
      for (Load load : loads) {
        Clients clients = new Clients(shop, load.clients, load.calls);
        results.add(load, threads, clients.run(SETTLING, Duration.ofSeconds(seconds)));
      }
    }
  }

  /**
   * Runs each endpoint with few threads busy, because the JIT compiler hardly runs beside 200 of
   * them. Stock Tomcat would otherwise be measured on slower code than the adaptive pool.
   */
  private void warmUp(ShopProcess shop)
      throws IOException, InterruptedException, ExecutionException {
    Duration each = Duration.ofSeconds(warmUpSeconds).dividedBy(Call.values().length);
    new Clients(shop, 1, List.of(Call.PRICE)).run(Duration.ZERO, each);
    new Clients(shop, 1, List.of(Call.ORDER)).run(Duration.ZERO, each);
    new Clients(shop, open ? 8 : Load.WAITING.clients, Load.WAITING.calls).run(Duration.ZERO, each);
  }

  private void requireAtLeast(int least, int value, String option) {
    if (value < least) {
      throw new ParameterException(
          command.commandLine(), option + " must be at least " + least + ", but is " + value);
    }
  }
}
