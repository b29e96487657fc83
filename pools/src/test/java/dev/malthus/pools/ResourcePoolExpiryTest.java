package dev.malthus.pools;

import static dev.malthus.pools.Workshop.borrowAll;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;

import dev.malthus.testkit.Await;
import dev.malthus.testkit.Race;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The options that depend on time, on a clock that the tests move. */
class ResourcePoolExpiryTest {
  private static final Duration MINUTE = Duration.ofMinutes(1);

  private final Workshop workshop = new Workshop();
  private final ManualBackground background = new ManualBackground();

  private List<Integer> destroyed() {
    return workshop.destroyed.stream().sorted().toList();
  }

  @Test
  void aPoolWithNoOptionHasNoUpkeepAndLendsWithoutReadingTheClock() throws Exception {
    CrResourcePool<Object> pool = CrResourcePool.builder(Object::new).build(background);
    pool.acquire().close();
    pool.acquire(MINUTE).close();
    pool.tryAcquire().orElseThrow().discard();
    assertNull(background.round);
    assertEquals(List.of(), List.copyOf(background.chores));
    assertEquals(0, background.clockReads.get());
  }

  @Test
  void idleResourcesExpireFromTheColdEndThoughNobodyBorrows() {
    CrResourcePool<Integer> pool = workshop.builder(3).idleTimeout(MINUTE).build(background);
    for (Lease<Integer> lease : borrowAll(pool)) {
      lease.close();
      background.advance(ofSeconds(10));
    }
    background.advance(ofSeconds(29));
    assertEquals(List.of(), destroyed());
    background.advance(ofSeconds(1));
    assertEquals(List.of(1), destroyed());
    background.advance(ofSeconds(20));
    assertEquals(List.of(1, 2, 3), destroyed());
    assertEquals(3, pool.expiredCount());
    assertFalse(background.isAlarmSet(), "an empty pool has no reason to wake");
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void afterASpikeOneSteadyBorrowerLeavesOnlyMinIdleAndTheOneInUse(int minIdle) throws Exception {
    CrResourcePool<Integer> pool =
        workshop.builder(16).idleTimeout(MINUTE).minIdle(minIdle).build(background);
    borrowAll(pool).forEach(Lease::close);
    for (int turn = 0; turn < 300; turn++) {
      try (Lease<Integer> lease = pool.acquire()) {
        assertEquals(16, lease.get());
        background.advance(ofSeconds(1));
      }
      background.advance(ofSeconds(1));
    }
    assertEquals(minIdle + 1, workshop.alive.get());
    assertEquals(16, workshop.made.get(), "nothing was destroyed only to be replaced");
    background.advance(MINUTE);
    assertEquals(minIdle, workshop.alive.get());
    assertFalse(background.isAlarmSet(), "a pool at its minimum has no reason to wake");
  }

  @Test
  void threadsThatTakeTurnsAfterARushKeepOnlyOneResourceWarm() {
    CrResourcePool<Integer> pool = workshop.builder(4).idleTimeout(MINUTE).build(background);
    borrowAll(pool).forEach(Lease::close);
    AtomicInteger rushing = new AtomicInteger(4);
    Race.run(
        4,
        () -> {
          for (int turn = 0; turn < 20_000; turn++) {
            pool.acquire().close();
          }
          rushing.decrementAndGet();
          Await.until("the rush is over", () -> rushing.get() == 0);
          for (int turn = 0; turn < 10; turn++) {
            synchronized (background) {
              pool.acquire().close();
              background.advance(ofSeconds(2));
            }
          }
        });
    assertEquals(1, workshop.alive.get());
  }

  @Test
  void minIdleIsKeptReadyWithinTheSize() throws Exception {
    CrResourcePool<Integer> pool = workshop.builder(3).minIdle(2).build(background);
    assertEquals(0, workshop.made.get());
    background.settle();
    assertEquals(2, pool.stats().idle());
    Lease<Integer> first = pool.acquire();
    background.settle();
    assertEquals(2, pool.stats().idle());
    Lease<Integer> second = pool.acquire();
    background.settle();
    assertEquals(1, pool.stats().idle());
    first.discard();
    background.settle();
    assertEquals(2, pool.stats().idle());
    second.close();
    pool.setMaxSize(1);
    background.settle();
    assertEquals(1, workshop.alive.get());
    pool.setMaxSize(5);
    background.settle();
    assertEquals(2, workshop.alive.get());
  }

  @Test
  void aResourcePastItsLifetimeIsNeitherLentNorDestroyedWhileLent() throws Exception {
    CrResourcePool<Integer> pool = workshop.builder(2).maxLifetime(MINUTE).build(background);
    List<Lease<Integer>> leases = borrowAll(pool);
    leases.get(1).close();
    background.pass(MINUTE); // The upkeep is late.
    assertEquals(3, pool.acquire().get());
    background.advance(MINUTE);
    assertEquals(List.of(2), destroyed());
    leases.get(0).close();
    background.settle();
    assertEquals(List.of(1, 2), destroyed());
    assertEquals(2, pool.expiredCount());
    assertEquals(0, pool.stats().rejected());
  }

  @Test
  void aResourceWhoseLifeEndsDuringItsCheckIsNotLent() throws Exception {
    CrResourcePool<Integer> pool = workshop.builder(1).maxLifetime(MINUTE).build(background);
    pool.acquire().close();
    workshop.whileValidating = () -> background.pass(MINUTE);
    assertEquals(2, pool.acquire().get());
  }

  @Test
  void jitterOnlyShortensALifetimeAndMinIdleDoesNotProlongIt() {
    background.random = bound -> workshop.made.get() == 1 ? bound : 0;
    CrResourcePool<Integer> pool =
        workshop.builder(2).minIdle(2).maxLifetime(ofSeconds(100)).build(background);
    background.settle();
    background.advance(ofSeconds(89));
    assertEquals(List.of(), destroyed());
    background.advance(ofSeconds(1));
    assertEquals(List.of(1), destroyed());
    background.advance(ofSeconds(10));
    assertEquals(List.of(1, 2), destroyed());
    assertEquals(2, pool.stats().idle());
  }

  @Test
  void aResourceReturnedRecentlyIsNotValidated() throws Exception {
    CrResourcePool<Integer> pool = workshop.builder(1).validateAfter(MINUTE).build(background);
    try (Lease<Integer> lease = pool.acquire()) {
      workshop.broken.add(lease.get());
      background.pass(MINUTE.multipliedBy(5));
    }
    background.pass(ofSeconds(59));
    try (Lease<Integer> lease = pool.acquire()) {
      assertEquals(1, lease.get());
    }
    background.pass(MINUTE);
    assertEquals(2, pool.acquire().get());
    assertNull(background.round);
  }

  @Test
  void aResourceThatWasMadeAheadAndNeverLentIsValidated() throws Exception {
    CrResourcePool<Integer> pool = workshop.builder(1).minIdle(1).build(background);
    background.settle();
    background.pass(MINUTE);
    workshop.broken.add(1);
    assertEquals(2, pool.acquire().get());
  }

  @Test
  void theLongestDurationsDoNotOverflow() throws Exception {
    Duration ages = ofSeconds(Long.MAX_VALUE);
    CrResourcePool<Integer> pool =
        workshop
            .builder(1)
            .idleTimeout(Duration.ofNanos(Long.MAX_VALUE - 1))
            .maxLifetime(ages)
            .validateAfter(ages)
            .build(background);
    background.pass(MINUTE);
    pool.acquire().close();
    background.advance(MINUTE);
    assertEquals(1, pool.acquire().get());
  }

  @Test
  void idleBuffersExpireOnTheRealClock() throws Exception {
    try (CrBufferPool pool = CrBufferPool.builder(2, 8).idleTimeout(ofMillis(1)).build()) {
      for (int expiries = 1; expiries <= 2; expiries++) {
        int expected = expiries;
        pool.acquire().close();
        Await.until("the buffer expires", () -> pool.stats().destroyed() == expected);
        assertEquals(expected, pool.expiredCount());
      }
    }
  }
}
