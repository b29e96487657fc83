package dev.malthus.pools;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.testkit.Await;
import dev.malthus.testkit.Race;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ResourcePoolRaceTest {
  private static final int LARGEST = 4;

  @RegisterExtension final Warnings warnings = new Warnings();

  @Test
  void closeRacingAReturnAndABorrowDestroysEachResourceOnce() throws Exception {
    for (int round = 0; round < 200; round++) {
      Workshop workshop = new Workshop();
      CrResourcePool<Integer> pool = workshop.builder(2).build();
      Lease<Integer> lease = pool.acquire();
      Race.run(pool::close, lease::close, () -> borrowUnlessClosed(pool));
      workshop.assertEachDestroyedOnce();
    }
  }

  private static void borrowUnlessClosed(CrResourcePool<?> pool) throws InterruptedException {
    try {
      pool.acquire().close();
    } catch (IllegalStateException e) {
      assertTrue(pool.isClosed());
    }
  }

  @ParameterizedTest
  @MethodSource(Policies.ALL)
  void amidResizingFailuresAndTimeoutsNothingIsSharedLostOrInExcess(AdmissionPolicy policy) {
    race(7, builder -> builder.policy(policy));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theSameHoldsAmidUpkeep(boolean inBackground) {
    Duration brief = Duration.ofNanos(200_000);
    // Failures are rarer here, because each makes the background pause.
    race(
        50,
        builder -> {
          builder.minIdle(1).idleTimeout(brief).maxLifetime(brief.multipliedBy(20));
          return inBackground ? builder.createInBackground(2) : builder;
        });
  }

  @Test
  void contendingThreadsNeedNoMoreResourcesThanThereAreThreads() {
    CrResourcePool<Object> pool = CrResourcePool.builder(Object::new).maxSize(100).build();
    Race.run(
        3,
        () -> {
          for (int turn = 0; turn < 50_000; turn++) {
            pool.acquire().close();
          }
        });
    assertTrue(pool.stats().created() <= 3, pool.stats().toString());
  }

  @Test
  void afterContentionEachThreadStillGetsItsOwnReturnsBackInOrder() {
    CrResourcePool<Integer> pool = new Workshop().builder(LARGEST).build();
    AtomicInteger contending = new AtomicInteger(2);
    Race.run(
        2,
        () -> {
          for (int turn = 0; turn < 50_000; turn++) {
            pool.acquire().close();
          }
          contending.decrementAndGet();
          Await.until("the contention is over", () -> contending.get() == 0);
          synchronized (contending) {
            List<Integer> returned = new ArrayList<>();
            for (Lease<Integer> lease : Workshop.borrowAll(pool)) {
              returned.add(0, lease.get());
              lease.close();
            }
            List<Lease<Integer>> again = Workshop.borrowAll(pool);
            assertEquals(returned, again.stream().map(Lease::get).toList());
            again.forEach(Lease::close);
          }
        });
  }

  private static void race(
      int failurePeriod, UnaryOperator<CrResourcePool.Builder<Integer>> options) {
    Workshop workshop = new Workshop();
    AtomicInteger creations = new AtomicInteger();
    workshop.beforeMaking =
        () -> {
          if (creations.incrementAndGet() % failurePeriod == 0) {
            throw new IOException("planned");
          }
        };
    CrResourcePool<Integer> pool = options.apply(workshop.builder(LARGEST)).build();
    Set<Integer> inUse = ConcurrentHashMap.newKeySet();
    AtomicInteger seeds = new AtomicInteger();
    Race.run(
        8,
        () -> {
          Random random = new Random(seeds.incrementAndGet());
          for (int step = 0; step < 100 * Integer.getInteger("malthus.pools.rounds", 20); step++) {
            takeStep(pool, workshop, inUse, random);
          }
        });
    assertTrue(workshop.mostAlive.get() <= LARGEST);
    Await.until("the surplus is gone", () -> workshop.alive.get() <= pool.maxSize());
    Await.until("nothing is lent", () -> pool.stats().lent() == 0);
    workshop.beforeMaking = () -> {};
    List<Lease<Integer>> all = new ArrayList<>();
    Await.until(
        "every slot is lent",
        () -> {
          all.addAll(Workshop.borrowAll(pool));
          return all.size() >= pool.maxSize();
        });
    assertEquals(pool.maxSize(), all.size());
    pool.close();
    all.forEach(Lease::close);
    workshop.assertEachDestroyedOnce();
  }

  private static void takeStep(
      CrResourcePool<Integer> pool, Workshop workshop, Set<Integer> inUse, Random random)
      throws InterruptedException {
    int choice = random.nextInt(16);
    try (Lease<Integer> lease =
        random.nextBoolean() ? pool.acquire() : pool.acquire(Duration.ofNanos(20_000))) {
      Integer resource = lease.get();
      assertTrue(inUse.add(resource), "lent twice");
      assertFalse(workshop.broken.contains(resource), "lent although invalid");
      if (choice == 0) {
        pool.setMaxSize(1 + random.nextInt(LARGEST));
      } else if (choice == 1) {
        workshop.broken.add(resource);
      } else if (choice == 2) {
        LockSupport.parkNanos(1);
      }
      inUse.remove(resource);
      if (choice == 3) {
        lease.discard();
      }
    } catch (TimeoutException | ResourceCreationException expected) {
      // The books are checked at the end.
    }
  }
}
