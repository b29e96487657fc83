package dev.malthus.benchmarks.referee;

import dev.malthus.benchmarks.driver.LoadThreads;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.rows.Row;
import java.io.IOException;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** A JVM that holds one side of a row, and runs it only when asked. */
final class SideJvm implements AutoCloseable {
  /** For set-up, and longer than the driver takes to report a stuck thread by itself. */
  private static final double GRACE_SECONDS = 1.5 * LoadThreads.STUCK_SECONDS;

  private static final Pattern FIGURE = Pattern.compile("(\\w+)=([^,}]+)");

  private final Jvm jvm;
  private final Row row;
  private final String side;
  private final Schedule schedule;
  private final Process process;
  private final StringBuilder otherOutput = new StringBuilder();
  private final List<Map<Metric, Double>> slices = new ArrayList<>();
  private boolean outOfHeap;

  SideJvm(Jvm jvm, Row row, String side, Schedule schedule) throws IOException {
    this.jvm = jvm;
    this.row = row;
    this.side = side;
    this.schedule = schedule;
    process =
        new ProcessBuilder(jvm.command(row, side, schedule)).redirectErrorStream(true).start();
  }

  /** Makes a request, and keeps the figures of its answer. */
  void ask(SideMain.Request request) throws IOException {
    if (request == SideMain.Request.SLICE) {
      slices.add(new EnumMap<>(Metric.class));
    }
    FIGURE
        .matcher(outOfHeap ? "" : answer(request))
        .results()
        .forEach(
            pair ->
                slices
                    .get(slices.size() - 1)
                    .putIfAbsent(Metric.valueOf(pair.group(1)), Double.valueOf(pair.group(2))));
  }

  /** Returns the slices as one run. */
  Sample sample() throws IOException {
    List<Map<Metric, Double>> figures = outOfHeap ? List.of(Map.of(Metric.RATE, 0.0)) : slices;
    return Sample.of(row.name(), side, figures, schedule, jvm.setting());
  }

  /** A JVM that gives no answer in time is ended. */
  private String answer(SideMain.Request request) throws IOException {
    double seconds = GRACE_SECONDS + 3 * (schedule.warmUpSeconds() + schedule.measuredSeconds());
    CompletableFuture<Void> deadline = new CompletableFuture<>();
    Future<?> unused =
        deadline
            .completeOnTimeout(null, (long) seconds, TimeUnit.SECONDS)
            .thenRun(process.toHandle()::destroyForcibly);
    try {
      send(request + "\n");
      for (String line; (line = process.inputReader().readLine()) != null; ) {
        if (line.startsWith(SideMain.FIGURES)) {
          return line;
        }
        otherOutput.append(line).append('\n');
      }
      outOfHeap = otherOutput.indexOf("OutOfMemoryError: Java heap space") >= 0;
      if (outOfHeap) {
        return "";
      }
      String late = deadline.isDone() ? "It did not end." : "";
      throw new IOException(side + " in " + row + " failed:\n" + otherOutput + late);
    } finally {
      deadline.cancel(false);
    }
  }

  private void send(String line) {
    try {
      process.outputWriter().append(line).flush();
    } catch (IOException ended) {
      // The JVM has ended, and the output that is still to be read says why.
      otherOutput.append(ended.getMessage()).append('\n');
    }
  }

  /** Ends the JVM and waits for that, so that it takes no time from the next one. */
  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
