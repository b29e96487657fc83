package dev.malthus.benchmarks.harness;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class HarnessTest {
  private static final Schedule BRIEF = new Schedule(0.01, 0.02);

  private record Scripted(Supplier<Actor> actors, CompletableFuture<Totals> totals)
      implements Workload {
    Scripted(Supplier<Actor> actors) {
      this(actors, new CompletableFuture<>());
    }

    @Override
    public Actor newActor() {
      return actors.get();
    }

    @Override
    public void finish(Totals counted) {
      totals.complete(counted);
    }
  }

  @Test
  void countsEveryStepAndProbesOnlyASample() throws Exception {
    AtomicLong steps = new AtomicLong();
    AtomicLong probed = new AtomicLong();
    Scripted workload =
        new Scripted(
            () ->
                probe -> {
                  steps.incrementAndGet();
                  probed.addAndGet(probe.isOn() ? 1 : 0);
                });

    Map<Metric, Double> figures = Harness.measure(() -> workload, 3, 1, Probing.SAMPLED, BRIEF);

    assertEquals(new Workload.Totals(steps.get(), probed.get()), workload.totals().join());
    assertEquals(null, figures.get(Metric.WORST_WAIT), "a sample cannot know the worst wait");
  }

  @Test
  void aThreadStarvedThroughoutReportsTheWholeWindowAndIsNotCountedAsUsed() throws Exception {
    CompletableFuture<Thread> hog = new CompletableFuture<>();
    CompletableFuture<Void> starving = new CompletableFuture<>();
    Scripted workload =
        new Scripted(
            () ->
                hog.complete(Thread.currentThread())
                    ? probe -> starving.join()
                    : probe -> {
                      starving.complete(null);
                      long since = System.nanoTime() - 3_600_000_000_000L;
                      hog.join().join();
                      probe.waited(since, System.nanoTime());
                    });

    Map<Metric, Double> figures = Harness.measure(() -> workload, 2, 1, Probing.EVERY_STEP, BRIEF);

    double worstSeconds = figures.get(Metric.WORST_WAIT) / 1e9;
    assertTrue(worstSeconds >= BRIEF.measuredSeconds(), figures::toString);
    assertTrue(worstSeconds < 3600, "the wait before the window must not count");
    assertEquals(1, figures.get(Metric.THREADS));
  }

  @Test
  void aStepThatThrowsFailsTheRun() {
    IOException cause = new IOException("wrong response");
    Scripted workload =
        new Scripted(
            () ->
                probe -> {
                  throw cause;
                });

    Exception failure =
        assertThrows(
            IllegalStateException.class,
            () -> Harness.measure(() -> workload, 2, 1, Probing.SAMPLED, BRIEF));

    assertSame(cause, failure.getCause());
  }
}
