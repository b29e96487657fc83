package dev.malthus.benchmarks.driver;

import static dev.malthus.benchmarks.driver.Metric.IDLE;
import static dev.malthus.benchmarks.driver.Metric.P99;
import static dev.malthus.benchmarks.driver.Metric.PROMPT;
import static dev.malthus.benchmarks.driver.Metric.RATE;
import static dev.malthus.benchmarks.driver.Metric.REFUSED;
import static dev.malthus.benchmarks.driver.Metric.SWITCHES;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class DriverTest {
  private static final Schedule ONE_CALL = new Schedule(0, 1e-9);

  private final AtomicLong finishedAfter = new AtomicLong(-1);

  @Test
  void aCallThatOutlastsTheScheduleCountsWithAllItsTime() throws Exception {
    Service slow =
        serviceOf(
            () -> {
              Work.sleep(50);
              return true;
            });

    Map<Metric, Double> figures =
        new ClosedLoop(4, LoadThreads::platform, 0).measure(slow, ONE_CALL);

    assertEquals(4, finishedAfter.get());
    assertTrue(figures.get(RATE) > 0 && figures.get(RATE) <= 4 / 0.05, figures::toString);
    assertTrue(figures.get(P99) >= 50e6, figures::toString);
  }

  @Test
  void refusedCallsAreCountedApart() throws Exception {
    AtomicInteger calls = new AtomicInteger();
    Service choosy = serviceOf(() -> calls.incrementAndGet() > 1);

    Map<Metric, Double> figures =
        new ClosedLoop(4, LoadThreads::platform, 0).measure(choosy, ONE_CALL);

    assertEquals(0.25, figures.get(REFUSED));
  }

  @Test
  void aWrongAnswerFailsAClosedLoop() {
    Exception wrong = new IllegalStateException("wrong");
    Service broken =
        serviceOf(
            () -> {
              throw wrong;
            });
    ClosedLoop loop = new ClosedLoop(2, LoadThreads::platform, 0);

    assertSame(
        wrong,
        assertThrows(ExecutionException.class, () -> loop.measure(broken, ONE_CALL)).getCause());
  }

  @Test
  void anOpenLoopTimesACallFromWhenItWasDue() throws Exception {
    // The first of ten calls, a millisecond apart, stalls the generator itself.
    OpenLoop.Arrival arrival =
        (number, stopwatch) -> {
          Work.sleep(number == 0 ? 100 : 0);
          stopwatch.run();
          return number != 9;
        };

    Map<Metric, Double> figures =
        new OpenLoop(1000, false).measure(Runnable::run, arrival, new Schedule(0, 0.01));

    assertEquals(0, figures.get(PROMPT));
    assertEquals(0.1, figures.get(REFUSED), 1e-9);
  }

  @Test
  void aWrongAnswerFailsAnOpenLoop() {
    Exception wrong = new IllegalStateException("wrong");
    OpenLoop.Arrival broken =
        (number, stopwatch) -> {
          throw wrong;
        };
    OpenLoop loop = new OpenLoop(1000, true);

    assertSame(
        wrong, assertThrows(Exception.class, () -> loop.measure(Runnable::run, broken, ONE_CALL)));
  }

  @Test
  void idleTimeIncludesWaitingForDisksAndSwitchesAreForEachOperation() {
    KernelCounters before =
        KernelCounters.parse(List.of("cpu  10 0 10 10 0 0 0 0 5 0", "ctxt 100"));
    KernelCounters after =
        KernelCounters.parse(
            List.of("cpu  20 0 14 13 2 0 0 1 9 0", "cpu0 1 1 1 1 1 1 1 1 1 1", "ctxt 150"));

    assertEquals(Map.of(IDLE, 0.25, SWITCHES, 0.5), after.figuresSince(before, 100));
    assertEquals(Map.of(), before.figuresSince(before, 100));
  }

  private Service serviceOf(Service.Call call) {
    return new Service() {
      @Override
      public Call newClient() {
        return call;
      }

      @Override
      public void finish(long calls) {
        finishedAfter.set(calls);
      }
    };
  }
}
