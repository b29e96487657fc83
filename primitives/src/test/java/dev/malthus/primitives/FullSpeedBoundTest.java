package dev.malthus.primitives;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Action;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntSupplier;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.lifecycle.AddLifecycleHook;

/**
 * The bound while rivals compete as fast as they can. Sleepers join the line first, and each counts
 * the grants before its own while it excludes everyone else, so the counts are exact.
 */
@AddLifecycleHook(TryDeadline.class)
@PropertyDefaults(edgeCases = EdgeCasesMode.NONE)
class FullSpeedBoundTest {
  private static final int PERMITS = 6;

  /** Far beyond any bound tested, so that starvation is a wrong count rather than a hang. */
  private static final int MOST_GRANTS = 2_000;

  @Provide
  Arbitrary<AdmissionPolicy> patient() {
    return GeneratedPolicies.withPatienceOf(Duration.ZERO, Duration.ZERO, Duration.ofMillis(2));
  }

  /** A condition has no rivals that run freely: a signal without a waiter is lost. */
  @Provide
  Arbitrary<Turnstile.Kind> kinds() {
    return Arbitraries.of(Turnstile.Kind.class).filter(kind -> kind != Turnstile.Kind.CONDITION);
  }

  @Property(tries = 100, seed = "1")
  void rivalsCannotKeepASleeperBeyondItsRounds(
      @ForAll("kinds") Turnstile.Kind kind,
      @ForAll("patient") AdmissionPolicy policy,
      @ForAll @IntRange(min = 1, max = 4) int sleepers,
      @ForAll @IntRange(min = 1, max = 4) int rivals)
      throws Exception {
    Turnstile turnstile = Turnstile.shut(kind, policy);
    Request request = new Request(turnstile::enter, turnstile::leave);
    race(policy, request, sleepers, Collections.nCopies(rivals, request), turnstile::waiting);
  }

  @Property(tries = 40, seed = "2")
  void smallRequestsCannotKeepALargeOneBeyondItsRounds(
      @ForAll("patient") AdmissionPolicy policy,
      @ForAll @IntRange(min = 1, max = 3) int sleepers,
      @ForAll @Size(min = 1, max = 5) List<@IntRange(min = 1, max = PERMITS - 1) Integer> sizes)
      throws Exception {
    CrSemaphore semaphore = new CrSemaphore(0, policy);
    List<Request> rivals = sizes.stream().map(size -> permits(semaphore, size)).toList();
    race(policy, permits(semaphore, PERMITS), sleepers, rivals, semaphore::getQueueLength);
  }

  private record Request(Action take, Action give) {
    /** Returns the number of earlier grants. */
    int perform(AtomicInteger grants) throws Exception {
      take.run();
      int earlier = grants.getAndIncrement();
      give.run();
      return earlier;
    }
  }

  private static Request permits(CrSemaphore semaphore, int permits) {
    return new Request(() -> semaphore.acquire(permits), () -> semaphore.release(permits));
  }

  /** The caller holds the whole supply, which is what each sleeper asks for. */
  private static void race(
      AdmissionPolicy policy, Request whole, int count, List<Request> rivals, IntSupplier waiting)
      throws Exception {
    AtomicInteger grants = new AtomicInteger();
    List<Actor<Integer>> sleepers = new ArrayList<>();
    while (sleepers.size() < count) {
      sleepers.add(Actor.call("sleeper-" + sleepers.size(), () -> whole.perform(grants)));
      Await.until("the sleeper waits", () -> waiting.getAsInt() == sleepers.size());
    }
    long joined = System.nanoTime();
    // Later rounds last as long as the machine makes them, unless only overtakes count.
    int bounded = policy.patienceTime().isZero() ? count : 1;
    int round = policy.patienceOvertakes() + 1;
    List<Actor<?>> running = new ArrayList<>();
    for (Request rival : rivals) {
      running.add(
          Actor.run(
              "rival-" + running.size(),
              () -> {
                while (grants.get() < MOST_GRANTS && !sleepers.get(bounded - 1).isDone()) {
                  rival.perform(grants);
                }
              }));
    }
    Await.until("the rivals wait", () -> waiting.getAsInt() == count + rivals.size());
    Await.until(
        "the patience time has passed",
        () -> System.nanoTime() - joined >= policy.patienceTime().toNanos());
    whole.give.run();

    running.forEach(Actor::join);
    sleepers.forEach(Actor::join);
    for (int found = 0; found < bounded; found++) {
      int earlier = sleepers.get(found).join();
      assertTrue(
          earlier < (found + 1) * round,
          "the sleeper that found %d waiting saw %d grants".formatted(found, earlier));
    }
  }
}
