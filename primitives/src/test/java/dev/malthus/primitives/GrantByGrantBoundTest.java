package dev.malthus.primitives;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.Provide;
import net.jqwik.api.lifecycle.AddLifecycleHook;

/**
 * The bound on each real primitive, one grant at a time, so that the order of arrivals and grants
 * is known exactly. The test's clock starts after the primitive's and stops before it, so a slow
 * machine can only make the test more lenient.
 */
@AddLifecycleHook(TryDeadline.class)
@PropertyDefaults(edgeCases = EdgeCasesMode.NONE)
class GrantByGrantBoundTest {
  /** So many threads arrive; then the holder lets go and may at once try to barge. */
  record Turn(int arrivals, boolean barge) {}

  @Provide
  Arbitrary<List<Turn>> scripts() {
    return Combinators.combine(Arbitraries.of(1, 0, 2), Arbitraries.of(false, true))
        .as(Turn::new)
        .list()
        .ofMinSize(8)
        .ofMaxSize(20);
  }

  @Provide
  Arbitrary<AdmissionPolicy> patient() {
    return GeneratedPolicies.withPatienceOf(Duration.ZERO, Duration.ofMillis(1));
  }

  @Property(tries = 80, seed = "1")
  void aWaiterThatIsDueGetsTheNextGrant(
      @ForAll Turnstile.Kind kind,
      @ForAll("patient") AdmissionPolicy policy,
      @ForAll("scripts") List<Turn> script)
      throws Exception {
    Relay relay = new Relay(kind, policy);
    boolean clockIsSampled = policy.barging() && !policy.patienceTime().isZero();
    for (Turn turn : script) {
      relay.admit(turn.arrivals);
      // After a barge, a woken waiter may still be on its way; DelayedHeirTest covers that case.
      Thread due = clockIsSampled && relay.hasBarged ? null : relay.model.reserved();
      // A condition cannot be barged: a signal goes only to a thread that is already waiting.
      Thread winner = relay.grant(turn.barge && kind != Turnstile.Kind.CONDITION);
      assertTrue(due == null || due.equals(winner), () -> winner + " passed the due " + due);
    }
    relay.finish();
  }

  @Property(tries = 15, seed = "2")
  void theNewestGoesFirstUntilThePatienceTimeHasPassed(
      @ForAll Turnstile.Kind kind, @ForAll boolean barging, @ForAll("scripts") List<Turn> script)
      throws Exception {
    AdmissionPolicy policy =
        AdmissionPolicy.lifo().withPatience(Duration.ofDays(1), 1).withBarging(barging);
    Relay relay = new Relay(kind, policy);
    for (Turn turn : script) {
      relay.admit(turn.arrivals);
      Thread newest = relay.model.next(waiter -> true);
      assertEquals(newest, relay.grant(false));
    }
    relay.finish();
    assertEquals(0, relay.turnstile.stats().promotions());
  }

  /** Threads that each enter, report that, and leave when told to. */
  private static final class Relay {
    final LineModel<Thread> model;
    final Turnstile turnstile;
    boolean hasBarged;

    private final BlockingQueue<Thread> winners = new LinkedBlockingQueue<>();
    private final BlockingQueue<Boolean> orders = new LinkedBlockingQueue<>();
    private final Semaphore turnsEnded = new Semaphore(0);
    private final List<Actor<?>> runners = new ArrayList<>();
    private Thread holder = Thread.currentThread();
    private long clockRead;

    Relay(Turnstile.Kind kind, AdmissionPolicy policy) {
      model = new LineModel<>(policy);
      turnstile = Turnstile.shut(kind, policy);
    }

    /** Adds waiters, and at least one if there is none. */
    void admit(int arrivals) {
      for (int added = 0; added < arrivals || model.size() == 0; added++) {
        Actor<?> runner = Actor.run("runner-" + runners.size(), this::run);
        runners.add(runner);
        Await.until("the runner waits", () -> turnstile.waiting() == model.size() + 1);
        model.add(runner.thread(), false);
        if (model.size() == 1) {
          clockRead = System.nanoTime();
        }
      }
      long now = System.nanoTime();
      model.pass(now - clockRead);
      clockRead = now;
    }

    Thread grant(boolean barge) throws Exception {
      if (holder.equals(Thread.currentThread())) {
        passOn(barge);
      } else {
        orders.add(barge);
      }
      Thread winner = winners.poll(Await.DEADLINE.toNanos() / 2, NANOSECONDS);
      assertNotNull(winner, "nobody got the grant");
      turnsEnded.acquire(); // Or a slow barger could take a later grant.
      hasBarged |= winner.equals(holder);
      holder = winner;
      model.countGrant();
      model.remove(winner);
      clockRead = System.nanoTime();
      return winner;
    }

    void finish() throws Exception {
      while (model.size() > 0) {
        grant(false);
      }
      orders.add(false);
      runners.forEach(Actor::join);
    }

    private void run() throws Exception {
      turnstile.enter();
      winners.add(Thread.currentThread());
      boolean holding = true;
      while (holding) {
        holding = passOn(orders.take());
      }
    }

    private boolean passOn(boolean barge) throws Exception {
      turnstile.leave();
      boolean regained = barge && turnstile.tryEnter(0);
      if (regained) {
        winners.add(Thread.currentThread());
      }
      turnsEnded.release();
      return regained;
    }
  }
}
