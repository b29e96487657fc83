package dev.malthus.pools.internal.restriction;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.function.LongSupplier;
import org.junit.jupiter.api.Test;

/** How the count of processors is proved, where the JVM reports 64. */
class CpuClocksTest {
  private static final int REPORTED = 64;

  private long now;
  private long cpuNanos;
  private final CpuClocks clocks = new CpuClocks(() -> now);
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
    clocks.read(threads, now, REPORTED);
    for (int sample = 0; sample < millis; sample++) {
      pass(1, Math.min(realProcessors, clocks.processors(REPORTED)));
      clocks.read(threads, now, REPORTED);
    }
    return clocks.processors(REPORTED);
  }

  @Test
  void aShortBurstProvesALargeMachine() {
    assertEquals(REPORTED, countAfterBacklog(4, REPORTED));
  }

  @Test
  void soDoesOneThatFollowsALightLoad() {
    assertEquals(CpuClocks.TRUSTED, countAfterBacklog(100, 1));
    pass(1_000, 1);
    assertEquals(REPORTED, countAfterBacklog(4, REPORTED));
  }

  @Test
  void processorsThatAreFreedLaterAreFound() {
    assertEquals(12, countAfterBacklog(1_000, 6));
    assertEquals(REPORTED, countAfterBacklog(80, REPORTED));
  }

  @Test
  void timeThatWasUsedWhileNobodySampledProvesNothing() {
    pass(60_000, 2);
    assertEquals(CpuClocks.TRUSTED, countAfterBacklog(100, 2));
  }

  @Test
  void norDoesTimeThatWasUsedWhileTheSamplerWaitedForAProcessor() {
    countAfterBacklog(1, 2);
    pass(1, 2);
    long sampledAt = now;
    pass(30, 2);
    clocks.read(threads, sampledAt, REPORTED);
    assertEquals(CpuClocks.TRUSTED, clocks.processors(REPORTED));
  }

  @Test
  void aThreadWithoutAClockCountsAsServed() {
    ObservedThread virtual = threadWithClock(() -> -1);
    virtual.beginTask(0, false);
    clocks.read(List.of(virtual, virtual, virtual), now, REPORTED);
    assertEquals(6, clocks.processors(REPORTED));
  }
}
