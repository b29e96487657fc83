package dev.malthus.benchmarks.stress;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.testkit.Action;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;

/**
 * The bound for borrowers and blocked submitters, under generated policies and with rivals at full
 * speed. Visits happen one at a time and in the order of their grants, so the counts are exact.
 */
class PoolBoundTest {
  /** Far beyond any bound tested, so that starvation is a wrong count rather than a hang. */
  private static final int MOST_GRANTS = 2_000;

  @Provide
  Arbitrary<Bottleneck.Kind> pools() {
    return Arbitraries.of(
        Bottleneck.Kind.RESOURCE_POOL, Bottleneck.Kind.BUFFER_POOL, Bottleneck.Kind.SUBMITTERS);
  }

  @Provide
  Arbitrary<AdmissionPolicy> policies() {
    return Combinators.combine(
            Arbitraries.of(0.0, 0.001, 0.3, 1.0),
            Arbitraries.integers().between(0, 5),
            Arbitraries.of(true, false))
        .as(
            (append, overtakes, barging) ->
                AdmissionPolicy.mostlyLifo()
                    .withAppendProbability(append)
                    .withPatience(Duration.ZERO, overtakes)
                    .withBarging(barging));
  }

  @Property(tries = 75, seed = "1", edgeCases = EdgeCasesMode.NONE)
  void rivalsCannotKeepASleeperBeyondItsRounds(
      @ForAll("pools") Bottleneck.Kind kind,
      @ForAll("policies") AdmissionPolicy policy,
      @ForAll @IntRange(min = 1, max = 4) int sleepers,
      @ForAll @IntRange(min = 1, max = 4) int rivals)
      throws Exception {
    Bottleneck pool = Bottleneck.entered(kind, policy, Bottleneck.FOREVER);
    AtomicInteger grants = new AtomicInteger();
    Map<Integer, Integer> grantsBefore = new ConcurrentHashMap<>();
    List<Actor<?>> actors = new ArrayList<>();
    Action rival =
        () -> {
          while (grants.get() < MOST_GRANTS && grantsBefore.size() < sleepers) {
            pool.entrance().pass(grants::incrementAndGet);
          }
        };
    while (actors.size() < sleepers + rivals) {
      int found = actors.size();
      Action sleeper =
          () -> pool.entrance().pass(() -> grantsBefore.put(found, grants.getAndIncrement()));
      actors.add(Actor.run("thread-" + found, found < sleepers ? sleeper : rival));
      Await.until("the thread waits", () -> pool.stats().get().waiting() == found + 1);
    }
    pool.exit().run();
    actors.forEach(Actor::join);
    pool.close();

    assertEquals(sleepers, grantsBefore.size());
    int round = policy.patienceOvertakes() + 1;
    grantsBefore.forEach(
        (found, earlier) ->
            assertTrue(
                earlier < (found + 1) * round,
                "the sleeper that found %d waiting saw %d grants".formatted(found, earlier)));
  }
}
