package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.GeneratedPolicies;
import dev.malthus.primitives.TryDeadline;
import dev.malthus.primitives.internal.waiting.SimulatedLine.Served;
import dev.malthus.testkit.AdmissionHistory;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.LongRange;
import net.jqwik.api.lifecycle.AddLifecycleHook;

/** The long-term guarantees of docs/fairness.md, over thousands of grants on a virtual clock. */
@AddLifecycleHook(TryDeadline.class)
@PropertyDefaults(edgeCases = EdgeCasesMode.NONE)
class WaitListBoundTest {
  private static final int GRANTS = 1_500;
  private static final int RANDOM_GRANTS = 20_000;
  private static final int RANDOM_TRIES = 30;

  /** The chance that a correct list fails the probabilistic property, for a seed not yet tried. */
  private static final double FALSE_ALARM_RATE = 1e-6;

  /** One grant: how long it is held, whether a barger wants it, and who cancels meanwhile. */
  record Turn(long holdNanos, boolean barger, int cancelled) {}

  @Provide
  Arbitrary<AdmissionPolicy> patient() {
    return GeneratedPolicies.withPatienceOf(
        Duration.ZERO, Duration.ofNanos(50_000), Duration.ofMillis(1), Duration.ofMillis(4));
  }

  @Provide
  Arbitrary<List<Turn>> turns() {
    return Combinators.combine(
            Arbitraries.longs().between(20_000, 3_000_000),
            Arbitraries.of(false, true),
            Arbitraries.oneOf(Arbitraries.just(-1), Arbitraries.integers().between(-1, 40)))
        .as(Turn::new)
        .list()
        .ofMinSize(1)
        .ofMaxSize(8);
  }

  @Property(tries = 150, seed = "1")
  void everyWaitInAClosedLoopEndsWithinItsRounds(
      @ForAll("patient") AdmissionPolicy policy,
      @ForAll @IntRange(min = 1, max = 32) int threads,
      @ForAll("turns") List<Turn> turns,
      @ForAll long seed) {
    play(policy, threads, 0, turns, seed);
  }

  @Property(tries = 60, seed = "2")
  void everyWaitEndsWithinItsRoundsWhileArrivalsOutrunGrants(
      @ForAll("patient") AdmissionPolicy policy,
      @ForAll @IntRange(min = 1, max = 8) int threads,
      @ForAll @IntRange(min = 1, max = 2) int newcomersPerGrant,
      @ForAll("turns") List<Turn> turns,
      @ForAll long seed) {
    play(policy, threads, newcomersPerGrant, turns, seed);
  }

  /** Repeats the turns. Whoever is served or cancels comes straight back. */
  private static void play(
      AdmissionPolicy policy, int threads, int newcomersPerGrant, List<Turn> turns, long seed) {
    SimulatedLine line = lineOf(policy, threads, seed);
    List<Served> waits = new ArrayList<>();
    for (int grant = 0; grant < GRANTS; grant++) {
      Turn turn = turns.get(grant % turns.size());
      if (!(turn.barger && line.barge())) {
        waits.add(line.serve());
        line.arrive(0);
      }
      if (turn.cancelled >= 0 && turn.cancelled < line.size()) {
        waits.add(line.cancel(turn.cancelled));
        line.arrive(0);
      }
      for (int newcomer = 0; newcomer < newcomersPerGrant; newcomer++) {
        line.arrive(0);
      }
      line.pass(turn.holdNanos);
    }
    while (line.size() > 0) {
      waits.add(line.cancel(0)); // A starved waiter shows up only here.
    }

    long time = policy.patienceTime().toNanos();
    long shortest = turns.stream().mapToLong(Turn::holdNanos).min().orElseThrow();
    long longest = turns.stream().mapToLong(Turn::holdNanos).max().orElseThrow();
    long roundGrants = Math.max(policy.patienceOvertakes(), (time + shortest - 1) / shortest) + 1;
    long roundNanos = Math.max(policy.patienceOvertakes() * longest, time) + longest;
    for (Served wait : waits) {
      assertTrue(wait.overtakes() < (wait.found() + 1) * roundGrants, wait::toString);
      assertTrue(wait.waitedNanos() <= (wait.found() + 1) * roundNanos, wait::toString);
    }
  }

  @Property(tries = 100, seed = "3")
  void fifoServesInArrivalOrderAndAdmitsNoBarger(@ForAll List<Boolean> arrivalsAndGrants) {
    checkOrder(AdmissionPolicy.fifo(), arrivalsAndGrants);
  }

  @Property(tries = 100, seed = "4")
  void lifoServesTheNewestHoweverLongOthersHaveWaited(@ForAll List<Boolean> arrivalsAndGrants) {
    checkOrder(AdmissionPolicy.lifo(), arrivalsAndGrants);
  }

  private static void checkOrder(AdmissionPolicy policy, List<Boolean> arrivalsAndGrants) {
    boolean fifo = policy.equals(AdmissionPolicy.fifo());
    SimulatedLine line = new SimulatedLine(policy, 0);
    Deque<Integer> waiting = new ArrayDeque<>();
    int thread = 0;
    for (boolean arrival : arrivalsAndGrants) {
      line.pass(Duration.ofSeconds(1).toNanos());
      if (arrival || waiting.isEmpty()) {
        line.arrive(thread);
        waiting.addLast(thread++);
      } else {
        assertEquals(!fifo, line.barge());
        assertEquals(fifo ? waiting.removeFirst() : waiting.removeLast(), line.serve().thread());
      }
    }
  }

  @Provide
  Arbitrary<Double> appendProbabilities() {
    return Arbitraries.of(0.5, 0.1, 0.03, 0.01);
  }

  @Property(tries = RANDOM_TRIES, seed = "5")
  void appendingAloneBoundsAClosedLoopWithHighProbability(
      @ForAll("appendProbabilities") double probability,
      @ForAll @IntRange(min = 2, max = 24) int threads,
      @ForAll long seed) {
    AdmissionPolicy policy =
        AdmissionPolicy.lifo().withAppendProbability(probability).withBarging(false);
    double riskPerWait = FALSE_ALARM_RATE / RANDOM_TRIES / (RANDOM_GRANTS + threads);
    double limit = threads + Math.ceil(2 * (threads + Math.log(1 / riskPerWait)) / probability);
    assertTrue(limit < RANDOM_GRANTS, "the run is long enough to show starvation");

    SimulatedLine line = lineOf(policy, threads, seed);
    List<Served> waits = circulate(line, RANDOM_GRANTS, 1_000);
    while (line.size() > 0) {
      waits.add(line.cancel(0));
    }
    for (Served wait : waits) {
      assertTrue(wait.overtakes() <= limit, () -> wait + " exceeds " + limit);
    }
  }

  @Property(tries = 20, seed = "6")
  void appendingAloneStarvesUnderOverload(@ForAll long seed) {
    AdmissionPolicy policy = AdmissionPolicy.mostlyLifo().withoutPatience().withBarging(false);
    SimulatedLine line = lineOf(policy, 10, seed);
    for (int grant = 0; grant < GRANTS; grant++) {
      line.arrive(-1);
      line.arrive(-1);
      assertFalse(line.serve().thread() == 0, "the first arrival was served");
    }
  }

  @Property(tries = 40, seed = "7")
  void theDefaultServesTheNewestThreeTimesInFourAtAnyRate(
      @ForAll @IntRange(min = 2, max = 64) int threads,
      @ForAll @IntRange(min = 2, max = 9) int holdExponent,
      @ForAll long seed) {
    SimulatedLine line = lineOf(AdmissionPolicy.mostlyLifo(), threads, seed);
    double share = shareOfNewest(circulate(line, GRANTS, (long) Math.pow(10, holdExponent)));
    assertTrue(share >= 0.75, () -> "share " + share);
  }

  @Property(tries = 15, seed = "8")
  void theDefaultKeepsFewThreadsHotAtHighRates(
      @ForAll @IntRange(min = 16, max = 128) int threads,
      @ForAll @LongRange(min = 50, max = 2_000) long holdNanos,
      @ForAll long seed) {
    SimulatedLine line = lineOf(AdmissionPolicy.mostlyLifo(), threads, seed);
    List<Served> waits = circulate(line, RANDOM_GRANTS, holdNanos);
    AdmissionHistory history =
        AdmissionHistory.ofOrder(waits.stream().map(Served::thread).toList());
    assertTrue(shareOfNewest(waits) >= 0.99);
    assertTrue(history.averageWorkingSetSize(1_000) <= 5, history::toString);
  }

  private static SimulatedLine lineOf(AdmissionPolicy policy, int threads, long seed) {
    SimulatedLine line = new SimulatedLine(policy, seed);
    for (int thread = 0; thread < threads; thread++) {
      line.arrive(thread);
    }
    return line;
  }

  private static List<Served> circulate(SimulatedLine line, int grants, long holdNanos) {
    List<Served> waits = new ArrayList<>();
    for (int grant = 0; grant < grants; grant++) {
      Served served = line.serve();
      waits.add(served);
      line.pass(holdNanos);
      line.arrive(served.thread());
    }
    return waits;
  }

  private static double shareOfNewest(List<Served> waits) {
    return waits.stream().filter(Served::wasNewest).count() / (double) waits.size();
  }
}
