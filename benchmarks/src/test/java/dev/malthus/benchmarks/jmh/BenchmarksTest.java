package dev.malthus.benchmarks.jmh;

import static dev.malthus.benchmarks.contenders.Names.DISRUPTOR;
import static dev.malthus.benchmarks.driver.Metric.RATE;
import static dev.malthus.benchmarks.driver.Metric.WORST_WAIT;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.benchmarks.driver.Load;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class BenchmarksTest {
  @Test
  void theRateIsThatOfTheWallClock() throws Exception {
    // Five permits held for 2 ms allow 2,500 turns a second, however many threads ask.
    JmhTrial trial = JmhTrial.of(SemaphoreBenchmark.class, 32).with("work", "sleep");

    Map<Metric, Double> figures =
        trial.thenTiming(Caller.Timing.WAITS_AND_ORDER).measure(new Schedule(0, 0.02));

    assertTrue(figures.get(RATE) > 0 && figures.get(RATE) <= 2500, figures::toString);
    assertTrue(figures.get(WORST_WAIT) > 0 && figures.get(Metric.LWSS) > 0, figures::toString);
  }

  @Test
  void betweenSlicesTheQueueIsEmptyAndNoThreadOfTheLoadRuns() throws Exception {
    Set<Thread> others = Thread.getAllStackTraces().keySet();
    // This queue's consumers would spin for as long as they waited in it.
    Load load =
        JmhTrial.of(QueueBenchmark.class, 2)
            .side(DISRUPTOR)
            .with("work", "1")
            .with("busyThreads", 2)
            .start();

    for (int slice = 0; slice < 2; slice++) {
      assertTrue(load.slice(1_000_000).get(RATE) > 0);
      for (Thread thread : Thread.getAllStackTraces().keySet()) {
        boolean ours =
            !others.contains(thread) && Set.of("load", "busy").contains(thread.getName());
        // A thread that never sleeps fails the test by its timeout.
        while (ours && thread.getState() != Thread.State.WAITING && thread.isAlive()) {
          thread.join(1);
        }
      }
    }
    load.finish();
  }

  @Test
  void aLostMessageFailsTheRun() throws Exception {
    QueueBenchmark.Shared queue = new QueueBenchmark.Shared();
    queue.capacity = 4;
    queue.consumers = 1;
    queue.create();
    QueueBenchmark producer = new QueueBenchmark();
    producer.start(queue);
    queue.resume();
    producer.step();
    producer.arrive();
    queue.pause(() -> {});

    Exception failure = assertThrows(IllegalStateException.class, producer::leave);

    assertEquals("messages taken: expected 2, found 1", failure.getMessage());
  }

  @Test
  void aLostPermitFailsTheRun() throws Exception {
    SemaphoreBenchmark.Shared semaphore = new SemaphoreBenchmark.Shared();
    semaphore.create();
    semaphore.permits.acquire().run();

    assertThrows(IllegalStateException.class, () -> semaphore.finish(0));
  }
}
