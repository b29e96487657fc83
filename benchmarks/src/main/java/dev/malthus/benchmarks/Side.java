package dev.malthus.benchmarks;

import dev.malthus.benchmarks.harness.Schedule;
import dev.malthus.benchmarks.referee.Sample;
import dev.malthus.benchmarks.rows.Catalogue;
import dev.malthus.benchmarks.rows.Row;
import java.util.Arrays;

/** Measures one side in this JVM: what the referee starts, and what to run under a profiler. */
public final class Side {
  private Side() {}

  /** Takes a side, the warm-up and measured seconds, and one or more rows. */
  public static void main(String[] arguments) {
    Commands.exitAfter(
        () -> {
          if (arguments.length < 4) {
            throw new IllegalArgumentException("usage: Side SIDE WARM_UP_SECONDS SECONDS ROW...");
          }
          String side = arguments[0];
          Schedule schedule =
              new Schedule(Double.parseDouble(arguments[1]), Double.parseDouble(arguments[2]));
          for (String name : Arrays.copyOfRange(arguments, 3, arguments.length)) {
            Row row = Catalogue.named(name);
            Sample sample = new Sample(name, side, row.measure(side, schedule));
            System.out.println(sample.toLine());
            System.out.println(sample);
          }
          return 0;
        });
  }
}
