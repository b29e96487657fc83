package dev.malthus.pools;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.testkit.Race;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ResourcePoolRaceTest {
  private static final int LARGEST = 4;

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
    Workshop workshop = new Workshop();
    AtomicInteger creations = new AtomicInteger();
    workshop.beforeMaking =
        () -> {
          if (creations.incrementAndGet() % 7 == 0) {
            throw new IOException("planned");
          }
        };
    CrResourcePool<Integer> pool = workshop.builder(LARGEST).policy(policy).build();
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
    assertTrue(workshop.alive.get() <= pool.maxSize());
    assertEquals(0, pool.stats().lent());
    workshop.beforeMaking = () -> {};
    List<Lease<Integer>> all = Workshop.borrowAll(pool);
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
