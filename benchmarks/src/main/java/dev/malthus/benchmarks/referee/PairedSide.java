package dev.malthus.benchmarks.referee;

import dev.malthus.benchmarks.driver.DriverPool;
import dev.malthus.benchmarks.driver.Load;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.SlicedTrial;
import dev.malthus.benchmarks.rows.Catalogue;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The program of a {@link PairedJvm}. It holds one side's load, and answers each request on
 * standard input with a line of figures. It exits when its input closes, even in the middle of a
 * slice.
 */
public final class PairedSide {
  /** The first word of a request. The second is a time in nanoseconds. */
  enum Request {
    START,
    WARM_UP,
    SLICE,
    FINISH
  }

  private final SlicedTrial trial;
  private @Nullable Load load;

  private PairedSide(SlicedTrial trial) {
    this.trial = trial;
  }

  /** Takes a side and a paired row. */
  public static void main(String[] arguments) throws IOException {
    PairedSide side =
        new PairedSide((SlicedTrial) Catalogue.named(arguments[1]).trial(arguments[0]));
    DriverPool answering = new DriverPool(1);
    try (BufferedReader input =
        new BufferedReader(new InputStreamReader(System.in, Charset.defaultCharset()))) {
      input.lines().forEach(line -> answering.execute(() -> side.answer(line)));
    } finally {
      // A pool under test has threads that would keep the JVM alive.
      System.exit(0);
    }
  }

  @SuppressWarnings("CatchAndPrintStackTrace") // The parent reports this JVM's output.
  private void answer(String line) {
    try {
      String[] words = line.split(" ", 2);
      System.out.println(Jvm.FIGURES + run(Request.valueOf(words[0]), Long.parseLong(words[1])));
    } catch (Throwable failure) {
      failure.printStackTrace();
      System.exit(1);
    }
  }

  private Map<Metric, Double> run(Request request, long nanos) throws Exception {
    switch (request) {
      case START -> load = trial.start();
      case WARM_UP -> Objects.requireNonNull(load).warmUp(nanos);
      case SLICE -> {
        return Objects.requireNonNull(load).slice(nanos);
      }
      case FINISH -> Objects.requireNonNull(load).finish();
    }
    return Map.of();
  }
}
