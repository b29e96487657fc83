package dev.malthus.pools.internal.restriction;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;

/** How the count of processors is proved, where the JVM reports 64. */
class CpuClocksTest {
  private static final int REPORTED = 64;
  private static final int TRUSTED = 4;

  private long now;
  private long cpuNanos;
  private final CpuClocks clocks = new CpuClocks(TRUSTED, () -> now);
  private final List<ObservedThread> threads = List.of(threadWithClock(() -> cpuNanos));

  static ObservedThread threadWithClock(LongSupplier clock) {
    Probe.Watch watch =
        new Probe.Watch() {
          @Override
          public boolean wantsProcessor(long now) {
            return true;
          }

          @Override
          public long cpuNanos() {
            return clock.getAsLong();
          }
        };
    return new ObservedThread(watch, new Costs(), () -> false);
  }

  private void pass(int millis, int busyProcessors) {
    now += MILLISECONDS.toNanos(millis);
    cpuNanos += busyProcessors * MILLISECONDS.toNanos(millis);
  }

  /** Runs a task for each processor that counts, and samples every millisecond. */
  private int countAfterBacklog(int millis, int realProcessors) {
    clocks.read(threads, now);
    for (int sample = 0; sample < millis; sample++) {
      pass(1, Math.min(realProcessors, clocks.processors(REPORTED)));
      clocks.read(threads, now);
    }
    return clocks.processors(REPORTED);
  }

  @Test
  void aBacklogProvesALargeMachine() {
    assertEquals(REPORTED, countAfterBacklog(80, REPORTED));
  }

  @Test
  void processorsThatAreFreedLaterAreFound() {
    assertEquals(12, countAfterBacklog(1_000, 6));
    assertEquals(REPORTED, countAfterBacklog(80, REPORTED));
  }

  @Test
  void timeThatWasUsedWhileNobodySampledProvesNothing() {
    pass(60_000, 2);
    assertEquals(TRUSTED, countAfterBacklog(100, 2));
  }

  @Test
  void norDoesTimeThatWasUsedWhileTheSamplerWaitedForAProcessor() {
    countAfterBacklog(0, 2);
    pass(20, 2);
    long sampledAt = now;
    pass(30, 2);
    clocks.read(threads, sampledAt);
    assertEquals(TRUSTED, clocks.processors(REPORTED));
  }

  @Test
  void aThreadWithoutAClockCountsAsServed() {
    ObservedThread virtual = threadWithClock(() -> -1);
    virtual.beginTask(0, false);
    clocks.read(List.of(virtual, virtual, virtual), now);
    assertEquals(6, clocks.processors(REPORTED));
  }
}
