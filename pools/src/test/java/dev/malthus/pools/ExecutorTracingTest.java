package dev.malthus.pools;

import static java.util.concurrent.TimeUnit.DAYS;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.opentelemetry.api.GlobalOpenTelemetry;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.context.Scope;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs under the real OpenTelemetry agent, which exports nothing here. */
@Tag("slow")
class ExecutorTracingTest {
  private static final int ROUNDS = 20;

  @Test
  void everyKindOfPoolKeepsTheTraceContext(@TempDir Path folder) throws Exception {
    List<String> lost =
        ChildJvm.run(
            folder,
            Traced.class,
            "-XX:TieredStopAtLevel=1",
            "-javaagent:" + agentJar(),
            "-Dotel.traces.exporter=none",
            "-Dotel.metrics.exporter=none",
            "-Dotel.logs.exporter=none");
    assertEquals(
        Stream.of("jdk", "fixed", "timing out", "built", "adaptive")
            .map(pool -> pool + " lost 0")
            .toList(),
        lost);
  }

  private static String agentJar() {
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
        .filter(entry -> entry.contains("opentelemetry-javaagent"))
        .findAny()
        .orElseThrow(() -> new AssertionError("The agent is a dependency only under -Pslow"));
  }

  static final class Traced {
    public static void main(String[] arguments) throws Exception {
      CrThreadPoolExecutor timingOut = CrExecutors.newFixedThreadPool(4);
      timingOut.setKeepAliveTime(1, DAYS);
      timingOut.allowCoreThreadTimeOut(true);
      countLosses("jdk", Executors.newFixedThreadPool(4));
      countLosses("fixed", CrExecutors.newFixedThreadPool(4));
      countLosses("timing out", timingOut);
      countLosses("built", CrThreadPoolExecutor.builder().maxThreads(4).build());
      countLosses("adaptive", CrExecutors.newAdaptiveThreadPool(4));
    }

    private static void countLosses(String name, ExecutorService pool) throws Exception {
      int lost = 0;
      for (int round = 0; round < ROUNDS; round++) {
        Span span = GlobalOpenTelemetry.getTracer("test").spanBuilder("request").startSpan();
        try (Scope ignored = span.makeCurrent()) {
          for (Future<String> seen : submitEveryWay(pool)) {
            boolean kept = span.getSpanContext().getTraceId().equals(seen.get());
            lost += kept && span.getSpanContext().isValid() ? 0 : 1;
          }
        }
        span.end();
      }
      pool.shutdown();
      System.out.println(name + " lost " + lost);
    }

    private static List<Future<String>> submitEveryWay(ExecutorService pool) {
      List<Future<String>> seen = new ArrayList<>();
      CompletableFuture<String> byLambda = new CompletableFuture<>();
      CompletableFuture<String> byClass = new CompletableFuture<>();
      pool.execute(() -> byLambda.complete(traceId()));
      pool.execute(new Report(byClass));
      seen.addAll(List.of(byLambda, byClass));
      seen.add(pool.submit(Traced::traceId));
      seen.add(CompletableFuture.supplyAsync(Traced::traceId, pool));
      return seen;
    }

    private static String traceId() {
      return Span.current().getSpanContext().getTraceId();
    }

    private record Report(CompletableFuture<String> seen) implements Runnable {
      @Override
      public void run() {
        seen.complete(traceId());
      }
    }
  }
}
