package dev.malthus.pools.internal.executor;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.malthus.pools.internal.executor.BacklogSimulation.Arrival;
import dev.malthus.pools.internal.executor.BacklogSimulation.Result;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;

/** Random mixes of costs, waits, nesting and bounds, on a plain pool and on an adaptive one. */
class BacklogTest {
  @Property(tries = 300, seed = "18", shrinking = ShrinkingMode.OFF)
  void whatAPlainPoolAcceptsAndFinishesAnAdaptiveOneDoesToo(
      @ForAll long seed, @ForAll @IntRange(min = 32, max = 200) int threads) {
    Random random = new Random(seed);
    int queue = random.nextBoolean() ? Integer.MAX_VALUE : random.nextInt(threads);
    List<Arrival> arrivals = mix(random, threads);
    Result plain = new BacklogSimulation(threads, queue, false).run(arrivals);
    Assume.that(plain.rejected() == 0 && plain.unfinished() == 0);
    // The manual names this limit: no pool that delays tasks can match a plain one to the last
    // place.
    Assume.that(plain.mostUnfinished() <= 0.75 * ((double) threads + queue));
    Result ours = new BacklogSimulation(threads, queue, true).run(arrivals);
    assertEquals(
        List.of(0, 0), List.of(ours.rejected(), ours.unfinished()), ours + " against " + plain);
  }

  /** A burst of costly tasks, and then a stream of any kind. */
  private static List<Arrival> mix(Random random, int threads) {
    List<Arrival> arrivals = new ArrayList<>();
    for (int costly = random.nextInt(threads / 2); costly > 0; costly--) {
      arrivals.add(new Arrival(0, 10 + random.nextInt(90), 0, 0));
    }
    int gap = 2 + random.nextInt(20);
    int deepest = random.nextInt(3);
    for (int task = 0; task < 3 * threads; task++) {
      double cpu = random.nextInt(50) == 0 ? 20 : random.nextInt(2) * 0.05;
      int wait = random.nextBoolean() ? 0 : random.nextInt(20);
      arrivals.add(new Arrival(random.nextInt(gap), cpu, wait, random.nextInt(deepest + 1)));
    }
    return arrivals;
  }
}
