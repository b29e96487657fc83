package dev.malthus.pools;

import static dev.malthus.pools.Workshop.borrowAll;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a slow or interrupted validator or destroyer may cost, and whom. */
class ResourcePoolSlowCodeTest {
  private static final Duration CHECK = ofMillis(250);

  private final Workshop workshop = new Workshop();
  private final ManualBackground clock = new ManualBackground();
  private final CrResourcePool<Integer> pool = workshop.builder(8).build(clock);

  private void fillWithBrokenResources() {
    for (Lease<Integer> lease : borrowAll(pool)) {
      workshop.broken.add(lease.get());
      lease.close();
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 250, 251, 500, 900, 1_500})
  void aCallOverrunsItsTimeoutByOneCallOfUserCodeAtMost(int millis) throws Exception {
    fillWithBrokenResources();
    workshop.whileValidating = () -> clock.pass(CHECK);
    workshop.whileDestroying = () -> clock.pass(CHECK);
    assertThrows(TimeoutException.class, () -> pool.acquire(ofMillis(millis)));
    Duration taken = Duration.ofNanos(clock.now());
    assertTrue(taken.compareTo(ofMillis(millis)) >= 0, "gave up after " + taken);
    assertTrue(taken.compareTo(CHECK.plusMillis(millis)) <= 0, "took " + taken);

    assertEquals(9, pool.acquire().get());
    assertEquals(8, pool.stats().rejected(), "each was checked once");
    assertEquals(8, workshop.destroyed.size());
    assertEquals(7, borrowAll(pool).size());
  }

  @Test
  void callsThatAlwaysTimeOutStillWorkThroughTheBrokenResources() throws Exception {
    fillWithBrokenResources();
    workshop.whileValidating = () -> clock.pass(CHECK);
    workshop.whileDestroying = () -> clock.pass(CHECK);
    for (int call = 0; call < 16; call++) {
      assertThrows(TimeoutException.class, () -> pool.acquire(ofMillis(1)));
    }
    assertEquals(9, pool.acquire(ofMillis(1)).get());
  }

  @Test
  void aRejectedResourceThatWasLeftBehindIsDestroyedByClosing() {
    fillWithBrokenResources();
    workshop.whileValidating = () -> clock.pass(CHECK);
    assertThrows(TimeoutException.class, () -> pool.acquire(CHECK));
    pool.close();
    workshop.assertEachDestroyedOnce();
  }

  @Test
  void aTimeoutOfZeroStillReplacesResourcesThatFailQuickly() throws Exception {
    fillWithBrokenResources();
    workshop.whileValidating = () -> clock.pass(ofMillis(1));
    assertEquals(9, pool.acquire(Duration.ZERO).get());
  }

  @Test
  void anInterruptInTheValidatorCostsOneResourceAndReachesTheBorrower() {
    fillWithBrokenResources();
    workshop.whileValidating = () -> Thread.currentThread().interrupt();
    assertThrows(InterruptedException.class, pool::acquire);
    assertThrows(InterruptedException.class, () -> pool.acquire(ofSeconds(1)));
    assertFalse(Thread.interrupted());
    assertEquals(Optional.empty(), pool.tryAcquire());
    assertTrue(Thread.interrupted());
    assertEquals(List.of(8, 7, 6), List.copyOf(workshop.destroyed));
    workshop.whileValidating = () -> {};
    assertEquals(8, borrowAll(pool).size());
  }

  @Test
  void anInterruptInTheDestroyerEndsTheSearchToo() {
    fillWithBrokenResources();
    workshop.whileDestroying = () -> Thread.currentThread().interrupt();
    assertThrows(InterruptedException.class, pool::acquire);
    assertEquals(List.of(8), List.copyOf(workshop.destroyed));
    workshop.whileDestroying = () -> {};
    assertEquals(8, borrowAll(pool).size());
  }

  @Test
  void anEarlierInterruptDoesNotMakeTryAcquireLoseAResource() throws Exception {
    CrResourcePool<Integer> touchy =
        workshop.builder(1).validator(it -> !Thread.currentThread().isInterrupted()).build();
    touchy.acquire().close();
    Thread.currentThread().interrupt();
    assertEquals(1, touchy.tryAcquire().orElseThrow().get());
    assertTrue(Thread.interrupted());
  }

  @Test
  void shrinkingDestroysTheColdest() throws Exception {
    List<Lease<Integer>> leases = borrowAll(pool);
    Stream.of(3, 0, 7, 1, 2, 6, 4, 5).forEach(index -> leases.get(index).close());
    pool.setMaxSize(5);
    assertEquals(List.of(4, 1, 8), List.copyOf(workshop.destroyed));
    pool.setMaxSize(1);
    assertEquals(6, pool.acquire().get());
  }

  @Test
  void aSlowShrinkHoldsUpNeitherBorrowersNorReturnsNorStats() throws Exception {
    borrowAll(pool).forEach(Lease::close);
    Blocker destroyer = new Blocker();
    workshop.whileDestroying = destroyer;
    Actor<?> resizer = Actor.run("resizer", () -> pool.setMaxSize(1));
    destroyer.awaitStart();
    for (int turn = 0; turn < 3; turn++) {
      try (Lease<Integer> lease = pool.acquire(Duration.ZERO)) {
        assertEquals(8, lease.get());
        assertEquals(Optional.empty(), pool.tryAcquire());
      }
    }
    assertEquals(new PoolStats(1, 0, 1, 8, 0, 0, pool.stats().borrowers()), pool.stats());
    destroyer.release();
    resizer.join();
    assertEquals(1, workshop.alive.get());
  }

  @Test
  void aBorrowerWhoseCheckOverlapsClosingFails() throws Exception {
    pool.acquire().close();
    workshop.whileValidating = () -> Actor.run("closer", pool::close).join();
    assertThrows(IllegalStateException.class, pool::acquire);
    workshop.assertEachDestroyedOnce();
  }

  @Test
  void aThreadThatClaimsToBeInterruptedWaitsForItsLease() throws Exception {
    List<Lease<Integer>> leases = borrowAll(pool);
    Queue<Integer> lent = new ConcurrentLinkedQueue<>();
    Thread liar =
        new Thread() {
          @Override
          public boolean isInterrupted() {
            return true;
          }

          @Override
          public void run() {
            try {
              lent.add(pool.acquire().get());
            } catch (InterruptedException e) {
              throw new AssertionError(e);
            }
          }
        };
    liar.setDaemon(true);
    liar.start();
    Await.parked(liar);
    leases.get(2).close();
    liar.join();
    assertEquals(List.of(3), List.copyOf(lent));
  }
}
