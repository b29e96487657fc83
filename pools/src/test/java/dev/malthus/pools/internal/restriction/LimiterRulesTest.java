package dev.malthus.pools.internal.restriction;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.pools.internal.restriction.SimulatedServer.Period;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;

/** The limiter's decisions, on servers that exist only as arithmetic. */
@PropertyDefaults(tries = 20, shrinking = ShrinkingMode.OFF)
class LimiterRulesTest {
  private static final int UNLIMITED = Integer.MAX_VALUE;

  @Property(seed = "1")
  void belowCapacityNothingIsRefused(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 64) int connections,
      @ForAll @IntRange(min = 2, max = 40) int millis,
      @ForAll @IntRange(min = 10, max = 70) int percent) {
    SimulatedServer server = new SimulatedServer(seed, 2, connections);
    Period period = server.run(4_000, percent / 100.0 * connections / millis, 0, millis);
    assertEquals(0, period.refused(), period::toString);
  }

  @Property(seed = "2")
  void aBackendInOverloadIsKeptFullByFewHolders(
      @ForAll long seed,
      @ForAll @IntRange(min = 1, max = 64) int processors,
      @ForAll @IntRange(min = 2, max = 32) int connections,
      @ForAll @IntRange(min = 2, max = 20) int millis) {
    SimulatedServer server = new SimulatedServer(seed, processors, connections);
    double capacity = (double) connections / millis;
    server.run(6_000, 2 * capacity, 0, millis);
    Period period = server.run(6_000, 2 * capacity, 0, millis);
    assertTrue(period.served() >= 0.9 * capacity * 6_000, period::toString);
    assertTrue(period.holders() <= 4 * connections + 8, period::toString);
  }

  @Property(seed = "3")
  void aFewSlowCallsShrinkNothing(
      @ForAll long seed, @ForAll @IntRange(min = 500, max = 5_000) int slowMillis) {
    SimulatedServer server = new SimulatedServer(seed, 2, UNLIMITED);
    server.slowMillis = slowMillis;
    Period period = server.run(8_000, 1, 0, 20);
    assertEquals(0, period.refused(), period::toString);
  }

  @Property(seed = "4")
  void aBackendThatSlowsDownShrinksNothing(
      @ForAll long seed, @ForAll @IntRange(min = 30, max = 100) int millis) {
    SimulatedServer server = new SimulatedServer(seed, 2, UNLIMITED);
    server.run(1_000, 1, 0, 10);
    Period period = server.run(4_000, 1, 0, millis);
    assertEquals(0, period.refused(), period::toString);
  }

  @Property(seed = "5")
  void itRecoversAfterOverload(@ForAll long seed, @ForAll boolean computes) {
    SimulatedServer server = new SimulatedServer(seed, 2, 4);
    server.run(3_000, 0.8, computes ? 5 : 0, computes ? 0 : 10);
    server.connections = UNLIMITED;
    server.run(2_000, 1.6, 0, 40);
    Period period = server.run(2_000, 1.6, 0, 40);
    assertEquals(0, period.refused(), period::toString);
  }

  @Property(seed = "6")
  void neitherKindStarves(
      @ForAll long seed, @ForAll @IntRange(min = 10, max = 300) int cheapPercent) {
    SimulatedServer server = new SimulatedServer(seed, 2, UNLIMITED);
    server.cheapPerMilli = cheapPercent / 100.0 * 2;
    server.run(1_000, 0.08, 50, 0);
    Period period = server.run(3_000, 0.08, 50, 0);
    assertTrue(period.served() >= 12, period::toString);
    assertTrue(period.cheapServed() >= 300, period::toString);
    assertTrue(period.holders() <= 128, period::toString);
  }

  @Property(seed = "7")
  void aBurstThatTakesEveryThreadAtOnceIsStillRestricted(
      @ForAll long seed,
      @ForAll @IntRange(min = 2, max = 8) int connections,
      @ForAll @IntRange(min = 2, max = 10) int millis) {
    SimulatedServer server = new SimulatedServer(seed, 2, connections);
    server.threads = 200;
    double capacity = (double) connections / millis;
    server.run(1, 400, 0, millis);
    server.run(4_000, 2 * capacity, 0, millis);
    Period period = server.run(2_000, 2 * capacity, 0, millis);
    assertTrue(period.served() >= 0.9 * capacity * 2_000, period::toString);
    assertTrue(period.holders() <= 4 * connections + 8, period::toString);
  }

  @Property(seed = "8")
  void aBurstOfSlowCallsThatDoNotQueueIsNotRefused(
      @ForAll long seed,
      @ForAll @IntRange(min = 20, max = 1_000) int millis,
      @ForAll boolean skewed) {
    SimulatedServer server = new SimulatedServer(seed, 2, UNLIMITED);
    server.skewed = skewed;
    server.run(1, 150, 0, millis);
    Period period = server.run(6_000, 150.0 / millis, 0, millis);
    assertEquals(0, period.refused(), period::toString);
  }

  @Property(seed = "9")
  void virtualThreadsThatComputeDoNotOutnumberTheProcessorsWhileOthersWait(
      @ForAll @IntRange(min = 1, max = 64) int processors) {
    assertEquals(processors, firstLimit(processors, 1, true));
    assertEquals(LimitRules.baseLimit(processors), firstLimit(processors, 0, true));
    assertEquals(LimitRules.baseLimit(processors), firstLimit(processors, 1, false));
  }

  private static int firstLimit(int busy, int heldBack, boolean virtual) {
    return new LimiterRules()
        .next(
            new Sample(
                0, busy, 0, heldBack, 0, 0, busy, 0, 0, 0, 0, 0, Sample.UNREAD, 0, virtual, 0));
  }

  @Property(seed = "10")
  void virtualThreadsThatWaitAreNotRefused(@ForAll long seed) {
    SimulatedServer server = new SimulatedServer(seed, 2, UNLIMITED);
    server.virtual = true;
    Period period = server.run(4_000, 1.6, 0.5, 40);
    assertEquals(0, period.refused(), period::toString);
  }

  @Property(seed = "11")
  void processorsStayBusyWhileTheNextCallerWakes(
      @ForAll long seed, @ForAll @IntRange(min = 1, max = 16) int processors) {
    SimulatedServer server = new SimulatedServer(seed, processors, UNLIMITED);
    server.wakeMillis = 1;
    double capacity = processors / 5.0;
    server.run(2_000, 2 * capacity, 5, 0);
    Period period = server.run(4_000, 2 * capacity, 5, 0);
    assertTrue(period.served() >= 0.9 * capacity * 4_000, period::toString);
    assertTrue(period.holders() <= 3 * processors, period::toString);
  }
}
