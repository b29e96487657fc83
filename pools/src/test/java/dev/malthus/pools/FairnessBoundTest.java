package dev.malthus.pools;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.WaitStats;
import dev.malthus.testkit.Action;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.Supplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A thread that finds k others waiting is served within k + 1 rounds. With no time in the patience,
 * a round is a number of overtakes and one promotion, so the bound is exact in grants.
 */
class FairnessBoundTest extends ExecutorFixture {
  private static final int VICTIMS = 4;
  private static final int RIVALS = 3;
  private static final int OVERTAKES = 5;

  /** Waits for the only unit there is, and runs the action while nobody else can be granted it. */
  private interface Turn {
    void take(Runnable action) throws Exception;
  }

  private static AdmissionPolicy policy(boolean barging) {
    return AdmissionPolicy.lifo().withPatience(Duration.ZERO, OVERTAKES).withBarging(barging);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void borrowersOfResourcesAreServedWithinTheBound(boolean barging) throws Exception {
    CrResourcePool<Object> pool =
        CrResourcePool.builder(Object::new).maxSize(1).policy(policy(barging)).build();
    assertBoundForBorrowers(pool::acquire, pool::stats);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void borrowersOfBuffersAreServedWithinTheBound(boolean barging) throws Exception {
    CrBufferPool pool = CrBufferPool.heap(1, 8, policy(barging));
    assertBoundForBorrowers(pool::acquire, pool::stats);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void blockedSubmittersAreServedWithinTheBound(boolean barging) {
    CrThreadPoolExecutor pool =
        build(upTo(1).queueCapacity(1).blockWhenFull(FOREVER).submitterPolicy(policy(barging)));
    submitBlocker(pool).awaitStart();
    Blocker queued = submitBlocker(pool);
    Turn turn =
        action -> {
          Blocker task = submitBlocker(pool);
          action.run();
          assertTrue(pool.remove(task));
        };
    assertBound(turn, () -> pool.remove(queued), () -> pool.stats().submitters());
  }

  private static void assertBoundForBorrowers(Callable<Lease<?>> borrow, Supplier<PoolStats> stats)
      throws Exception {
    Turn turn =
        action -> {
          Lease<?> lease = borrow.call();
          action.run();
          lease.close();
        };
    assertBound(turn, borrow.call()::close, () -> stats.get().borrowers());
  }

  private static void assertBound(Turn turn, Runnable freeTheUnit, Supplier<WaitStats> stats) {
    AtomicInteger grants = new AtomicInteger();
    AtomicIntegerArray servedAt = new AtomicIntegerArray(VICTIMS);
    AtomicInteger unserved = new AtomicInteger(VICTIMS);
    List<Actor<?>> actors = new ArrayList<>();
    for (int ahead = 0; ahead < VICTIMS; ahead++) {
      int index = ahead;
      Runnable record =
          () -> {
            servedAt.set(index, grants.incrementAndGet());
            unserved.decrementAndGet();
          };
      actors.add(Actor.run("victim", () -> turn.take(record)).awaitParked());
    }
    // A rival lets go only when the others wait again, so plain LIFO would never reach a victim.
    Runnable hog =
        () -> {
          grants.incrementAndGet();
          Await.until(
              "the other rivals wait",
              () -> unserved.get() == 0 || stats.get().waiting() == unserved.get() + RIVALS - 1);
        };
    for (int rival = 0; rival < RIVALS; rival++) {
      Action loop =
          () -> {
            while (unserved.get() > 0) {
              turn.take(hog);
            }
          };
      actors.add(Actor.run("rival", loop).awaitParked());
    }
    freeTheUnit.run();
    actors.forEach(Actor::join);
    for (int ahead = 0; ahead < VICTIMS; ahead++) {
      assertTrue(servedAt.get(ahead) <= (ahead + 1) * (OVERTAKES + 1), "served at " + servedAt);
    }
    assertTrue(servedAt.get(0) > 1, "nobody overtook, so the test proves nothing");
    assertTrue(stats.get().promotions() > 0);
  }
}
