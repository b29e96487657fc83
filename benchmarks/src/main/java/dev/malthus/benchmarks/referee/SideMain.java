package dev.malthus.benchmarks.referee;

import dev.malthus.benchmarks.driver.DriverPool;
import dev.malthus.benchmarks.driver.Load;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.driver.SlicedTrial;
import dev.malthus.benchmarks.driver.Trial;
import dev.malthus.benchmarks.rows.Catalogue;
import dev.malthus.benchmarks.rows.Row;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The program of a {@link SideJvm}. It holds one side's load, and answers each request on standard
 * input with a line of figures. It exits when its input closes, even in the middle of a slice.
 */
public final class SideMain {
  /** Starts the line of an answer. */
  public static final String FIGURES = "figures\t";

  /** A line of input. They come in this order, with as many slices as the row has. */
  enum Request {
    START,
    WARM_UP,
    SLICE,
    FINISH
  }

  private final Trial trial;
  private final Schedule schedule;
  private final long sliceNanos;
  private @Nullable Load load;

  private SideMain(String side, Row row, Schedule schedule) {
    trial = row.trial(side);
    this.schedule = schedule;
    sliceNanos = schedule.measuredNanos() / row.slicesIn(schedule);
  }

  /** Takes a side, a row, and the warm-up and measured seconds. */
  public static void main(String[] arguments) throws IOException {
    Schedule schedule =
        new Schedule(Double.parseDouble(arguments[2]), Double.parseDouble(arguments[3]));
    SideMain side = new SideMain(arguments[0], Catalogue.named(arguments[1]), schedule);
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
      System.out.println(FIGURES + run(Request.valueOf(line)));
    } catch (Throwable failure) {
      failure.printStackTrace();
      System.exit(1);
    }
  }

  private Map<Metric, Double> run(Request request) throws Exception {
    if (!(trial instanceof SlicedTrial sliced)) {
      return request == Request.SLICE ? trial.measure(schedule) : Map.of();
    }
    switch (request) {
      case START -> load = sliced.start();
      case WARM_UP -> Objects.requireNonNull(load).warmUp(schedule.warmUpNanos());
      case SLICE -> {
        return Objects.requireNonNull(load).slice(sliceNanos);
      }
      case FINISH -> {
        Objects.requireNonNull(load).finish();
        return sliced.measureMore(schedule);
      }
    }
    return Map.of();
  }
}
