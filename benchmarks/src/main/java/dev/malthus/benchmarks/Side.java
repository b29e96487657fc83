package dev.malthus.benchmarks;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.referee.SideMain;
import dev.malthus.benchmarks.rows.Catalogue;
import java.util.Arrays;
import java.util.Map;
import java.util.StringJoiner;

/** Measures one side in this JVM, as under a profiler. */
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
            Map<Metric, Double> figures = Catalogue.named(name).trial(side).measure(schedule);
            StringJoiner text = new StringJoiner(", ", name + ", " + side + ": ", "");
            figures.forEach(
                (metric, value) -> text.add(metric.label() + " " + metric.format(value)));
            System.out.println(SideMain.FIGURES + figures);
            System.out.println(text);
          }
          return 0;
        });
  }
}
