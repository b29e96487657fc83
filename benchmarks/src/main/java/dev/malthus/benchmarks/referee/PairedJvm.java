package dev.malthus.benchmarks.referee;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.rows.Row;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/** A JVM that holds one side of a paired row, and runs it only when asked. */
final class PairedJvm implements AutoCloseable {
  private final Row row;
  private final String side;
  private final Process process;
  private final BufferedReader output;
  private final StringBuilder otherOutput = new StringBuilder();
  private final List<Map<Metric, Double>> slices = new ArrayList<>();

  PairedJvm(Jvm jvm, Row row, String side) throws IOException {
    this.row = row;
    this.side = side;
    List<String> command = jvm.command(row, side, PairedSide.class.getName());
    command.add(row.name());
    process = new ProcessBuilder(command).redirectErrorStream(true).start();
    output = process.inputReader();
  }

  /** Runs a slice, and keeps its figures. */
  void slice(long nanos) throws IOException {
    slices.add(ask(PairedSide.Request.SLICE, nanos));
  }

  /** Has the load's results checked, and returns the slices as one run. */
  Sample finish(Schedule schedule, Sample.Setting setting) throws IOException {
    ask(PairedSide.Request.FINISH, 0);
    return Sample.of(row.name(), side, slices, schedule, setting);
  }

  /** Makes a request, and waits for its answer. A JVM that gives none in time is ended. */
  Map<Metric, Double> ask(PairedSide.Request request, long nanos) throws IOException {
    CompletableFuture<Boolean> answered = new CompletableFuture<>();
    Future<?> unused =
        answered
            .completeOnTimeout(false, (long) (Jvm.GRACE_SECONDS + nanos / 1e9), TimeUnit.SECONDS)
            .thenAccept(
                inTime -> {
                  if (!inTime) {
                    process.toHandle().destroyForcibly();
                  }
                });
    try {
      send(request + " " + nanos + "\n");
      for (String line = output.readLine(); line != null; line = output.readLine()) {
        if (line.startsWith(Jvm.FIGURES)) {
          return Jvm.parse(line);
        }
        otherOutput.append(line).append('\n');
      }
      throw new IOException(
          side
              + " in "
              + row
              + " failed:\n"
              + otherOutput
              + (answered.isDone() ? "It did not end." : ""));
    } finally {
      answered.complete(true);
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
