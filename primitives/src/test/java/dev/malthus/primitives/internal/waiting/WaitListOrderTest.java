package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.Engine;
import dev.malthus.primitives.TryDeadline;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.lifecycle.AddLifecycleHook;

/** How deadlines, a tolerance and waiters that cannot run change the wait list's order. */
@AddLifecycleHook(TryDeadline.class)
@PropertyDefaults(edgeCases = EdgeCasesMode.NONE)
class WaitListOrderTest {
  private static final Duration LONG = Duration.ofDays(1);
  private static final long HOLD_NANOS = 1_000_000;

  private long now;

  /** What the model knows of a waiter. */
  private record Entry(Waiter waiter, int number, long arrived) {}

  private WaitList newList(AdmissionPolicy policy, Random random) {
    now = Long.MAX_VALUE - 100; // The clock may overflow.
    return new WaitList(Engine.rulesOf(policy), () -> now, random::nextDouble);
  }

  /** In none of these does the patience itself run out. */
  @Provide
  Arbitrary<AdmissionPolicy> policies() {
    return Arbitraries.of(
            AdmissionPolicy.mostlyLifo().withPatience(LONG, 4),
            AdmissionPolicy.mostlyLifo().withoutPatience(),
            AdmissionPolicy.adaptiveLifo(Duration.ofNanos(30)).withPatience(LONG, 4),
            AdmissionPolicy.adaptiveLifo(Duration.ofNanos(300)).withoutPatience())
        .map(policy -> policy.withAppendProbability(0));
  }

  @Property(tries = 100, seed = "1")
  void everyChoiceIsTheOneThatASearchOfAllWaitersMakes(
      @ForAll("policies") AdmissionPolicy policy, @ForAll long seed) {
    Random random = new Random(seed);
    WaitList list = newList(policy, random);
    List<Entry> newestFirst = new ArrayList<>();
    List<Entry> aside = new ArrayList<>();
    for (int step = 0; step < 400; step++) {
      int action = random.nextInt(10);
      if (action < 4 || newestFirst.isEmpty()) {
        long timeout = random.nextBoolean() ? Waiter.NO_DEADLINE : 1 + random.nextInt(2_000);
        newestFirst.add(0, new Entry(new Waiter(1 + random.nextInt(9), timeout), step, now));
        list.add(newestFirst.get(0).waiter);
      } else if (action < 7) {
        List<Entry> from = aside.isEmpty() || action < 6 ? newestFirst : aside;
        list.remove(from.remove(random.nextInt(from.size())).waiter);
      } else if (action == 7) {
        aside.add(0, newestFirst.remove(random.nextInt(newestFirst.size())));
        list.setAside(aside.get(0).waiter);
      } else if (action == 8 && !aside.isEmpty()) {
        newestFirst.add(0, aside.remove(random.nextInt(aside.size())));
        list.restore(newestFirst.get(0).waiter);
      } else {
        now += random.nextInt(20);
      }
      assertEquals(newestFirst.size() + aside.size(), list.size());
      assertEquals(list.size() > 0, list.contains(Thread.currentThread()));
      compare(policy, newestFirst, list, random.nextInt(10));
    }
  }

  private void compare(AdmissionPolicy policy, List<Entry> line, WaitList list, int available) {
    Entry eldest = line.stream().min(Comparator.comparingInt(Entry::number)).orElse(null);
    boolean deadlines = policy.hasPatience() && policy.tolerance().isEmpty();
    boolean arrivalOrder =
        eldest != null
            && policy
                .tolerance()
                .map(tolerance -> now - eldest.arrived < tolerance.toNanos())
                .orElse(deadlines && someHasUsed(8, line));
    Waiter expected =
        arrivalOrder && eldest.waiter.amount <= available
            ? eldest.waiter
            : line.stream()
                .map(Entry::waiter)
                .filter(waiter -> waiter.amount <= available)
                .findFirst()
                .orElse(null);
    assertSame(expected, list.firstThatFits(available), "the first that fits");
    int least =
        line.stream().mapToInt(entry -> entry.waiter.amount).min().orElse(Integer.MAX_VALUE);
    assertEquals(least, list.leastAmount());
    boolean due =
        deadlines
            && eldest != null
            && someHasUsed(2, eldest.waiter.amount == least ? line : List.of(eldest));
    assertSame(due ? eldest.waiter : null, list.reserved());
  }

  private boolean someHasUsed(int oneIn, List<Entry> line) {
    return line.stream()
        .anyMatch(entry -> now - entry.arrived >= entry.waiter.timeoutNanos / oneIn);
  }

  /** Arrival order would serve each of n threads after n holds. */
  @Property(tries = 60, seed = "2")
  void noCallInAClosedLoopOutlastsATimeoutThatArrivalOrderWouldMeetWithRoomToSpare(
      @ForAll @IntRange(min = 2, max = 300) int threads,
      @ForAll boolean barger,
      @ForAll long seed) {
    // A barger passes the line for half of a timeout; a newer sleeper does for an eighth.
    long timeout = (threads + 1) * HOLD_NANOS * (barger ? 14 : 8) / 7;
    WaitList list = newList(AdmissionPolicy.mostlyLifo(), new Random(seed));
    long origin = now;
    for (int thread = 0; thread < threads; thread++) {
      list.add(new Waiter(1, timeout));
    }
    for (int grant = 0; grant < 10 * threads; grant++) {
      assertTrue(now - origin - list.eldest().arrivedAt <= timeout, "a call timed out");
      Waiter served = barger ? list.reserved() : list.next();
      list.overtaken(1);
      if (served != null) {
        list.remove(served);
      }
      now += HOLD_NANOS;
      if (served != null) {
        list.add(new Waiter(1, timeout));
      }
    }
  }

  @Property(tries = 30, seed = "3")
  void underOverloadTheAdaptivePolicyServesMostCallersPromptly(
      @ForAll @IntRange(min = 110, max = 200) int loadPercent, @ForAll long seed) {
    Duration tolerance = Duration.ofNanos(10 * HOLD_NANOS);
    WaitList list = newList(AdmissionPolicy.adaptiveLifo(tolerance), new Random(seed));
    long origin = now;
    int grants = 2_000;
    int arrivals = 0;
    int prompt = 0;
    for (int grant = 1; grant <= grants; grant++) {
      for (; arrivals < grant * loadPercent / 100; arrivals++) {
        list.add(new Waiter(1, 250 * HOLD_NANOS));
      }
      Waiter served = list.next();
      prompt += now - origin - served.arrivedAt <= tolerance.toNanos() ? 1 : 0;
      list.overtaken(1);
      list.remove(served);
      now += HOLD_NANOS;
    }
    assertTrue(prompt >= grants * 3 / 4, prompt + " were served promptly");
  }

  @Property(tries = 20, seed = "4")
  void aWaiterThatWasSetAsideLosesNoneOfItsRoundAndCostsTheNextNoneOfIts(
      @ForAll @IntRange(min = 1, max = 9) int overtakes) {
    WaitList list =
        newList(AdmissionPolicy.lifo().withPatience(Duration.ofNanos(5), overtakes), new Random(0));
    Waiter first = new Waiter(1, Waiter.NO_DEADLINE);
    Waiter second = new Waiter(1, Waiter.NO_DEADLINE);
    list.add(first);
    list.add(second);
    for (Waiter eldest : List.of(first, second)) {
      assertSame(null, list.reserved());
      list.overtaken(overtakes);
      now += 5;
      assertSame(eldest, list.reserved());
      list.setAside(eldest);
    }
    list.restore(second);
    list.restore(first);
    assertSame(first, list.reserved());
    list.remove(first);
    assertSame(second, list.reserved());
  }
}
