package dev.malthus.pools;

import static dev.malthus.pools.Workshop.borrowAll;
import static java.util.concurrent.Executors.newSingleThreadExecutor;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import dev.malthus.testkit.Race;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;

class ResourcePoolTest {
  private final Workshop workshop = new Workshop();
  private final CrResourcePool<Integer> single = workshop.builder(1).build();

  @Test
  void resourcesAreMadeOnDemandAndTheLastReturnedIsLentFirst() throws Exception {
    CrResourcePool<Integer> pool = workshop.builder(3).build();
    assertEquals(0, workshop.made.get());
    pool.acquire().close();
    pool.acquire().close();
    assertEquals(1, workshop.made.get());
    borrowAll(pool).forEach(Lease::close);
    assertEquals(List.of(3, 2, 1), borrowAll(pool).stream().map(Lease::get).toList());
  }

  @Test
  void theOrderIsExactAcrossThreadsWhoseCallsDoNotOverlap() throws Exception {
    CrResourcePool<Integer> pool = workshop.builder(4).build();
    List<ExecutorService> threads = List.of(newSingleThreadExecutor(), newSingleThreadExecutor());
    Random random = new Random(1798);
    List<Lease<Integer>> lent = new ArrayList<>();
    Deque<Integer> idle = new ArrayDeque<>();
    try {
      for (int step = 0; step < 500; step++) {
        ExecutorService thread = threads.get(random.nextInt(2));
        if (random.nextInt(10) == 0) {
          pool.setMaxSize(1 + random.nextInt(4));
        } else if (lent.size() < pool.maxSize() && random.nextBoolean()) {
          int expected = idle.isEmpty() ? workshop.made.get() + 1 : idle.pop();
          lent.add(0, thread.submit(() -> pool.acquire()).get());
          assertEquals(expected, lent.get(0).get());
        } else if (!lent.isEmpty()) {
          Lease<Integer> lease = lent.remove(random.nextInt(lent.size()));
          idle.push(lease.get());
          thread.submit(lease::close).get();
        }
        idle.removeAll(workshop.destroyed);
      }
    } finally {
      threads.forEach(ExecutorService::shutdown);
    }
  }

  @Test
  void anEndedLeaseDoesNothingEvenAfterItsResourceIsLentAgain() throws Exception {
    Lease<Integer> first = single.acquire();
    Actor.run("another thread", first::close).join();
    assertThrows(IllegalStateException.class, first::get);
    Lease<Integer> second = single.acquire();
    first.close();
    first.discard();
    assertThrows(IllegalStateException.class, first::get);
    assertEquals(1, second.get());
    assertEquals(Optional.empty(), single.tryAcquire());
    assertEquals(1, workshop.alive.get());
  }

  @Test
  void ofRacingEndsOfALeaseOneCounts() throws Exception {
    for (int round = 0; round < 100; round++) {
      Lease<Integer> lease = single.acquire();
      Race.run(lease::close, round % 2 == 0 ? lease::close : lease::discard);
    }
    assertEquals(1, borrowAll(single).size());
    assertEquals(1, workshop.alive.get());
  }

  @Test
  void invalidResourcesAreDestroyedAndReplaced() throws Exception {
    CrResourcePool<Integer> pool = workshop.builder(2).build();
    borrowAll(pool).forEach(Lease::close);
    workshop.broken.addAll(List.of(1, 2));
    assertEquals(3, pool.acquire().get());
    assertEquals(new PoolStats(2, 1, 0, 3, 2, 2, pool.stats().borrowers()), pool.stats());
  }

  @Test
  void aDiscardLetsTheNextWaiterCreate() throws Exception {
    Lease<Integer> lease = single.acquire();
    Actor<Lease<Integer>> waiter = Actor.call("waiter", () -> single.acquire()).awaitParked();
    lease.discard();
    assertEquals(2, waiter.join().get());
    assertEquals(1, workshop.mostAlive.get());
  }

  @Test
  void aTimeoutTellsTheSizeTheLentAndTheWaiting() {
    CrResourcePool<Integer> pool = workshop.builder(2).build();
    borrowAll(pool);
    Actor<?> waiter = Actor.run("waiter", pool::acquire).awaitParked();
    assertEquals(
        "Nothing to lend within PT0.001S: size 2, lent 2, idle 0, waiting 1",
        assertThrows(TimeoutException.class, () -> pool.acquire(Duration.ofMillis(1)))
            .getMessage());
    assertEquals("CrResourcePool[size 2, lent 2, idle 0, waiting 1]", pool.toString());
    assertEquals(1, pool.stats().borrowers().timeouts());
    waiter.interrupt().joinFailure(InterruptedException.class);
  }

  @Test
  void timeoutsOfEverySizeWork() throws Exception {
    Duration hugelyNegative = Duration.ofSeconds(Long.MIN_VALUE);
    Lease<Integer> lease = single.acquire(hugelyNegative);
    assertThrows(NullPointerException.class, () -> single.acquire(null));
    assertThrows(TimeoutException.class, () -> single.acquire(Duration.ZERO));
    assertThrows(TimeoutException.class, () -> single.acquire(hugelyNegative));
    Actor<Lease<Integer>> waiter =
        Actor.call("waiter", () -> single.acquire(Duration.ofSeconds(Long.MAX_VALUE)));
    waiter.awaitParked();
    lease.close();
    assertEquals(1, waiter.join().get());
  }

  @Test
  void anInterruptBeforeTheCallTakesNoSlot() {
    Thread.currentThread().interrupt();
    assertThrows(InterruptedException.class, single::acquire);
    Thread.currentThread().interrupt();
    assertThrows(InterruptedException.class, () -> single.acquire(Duration.ZERO));
    assertEquals(1, borrowAll(single).size());
  }

  @Test
  void badArgumentsFailAtOnce() {
    assertThrows(NullPointerException.class, () -> CrResourcePool.builder(null));
    assertThrows(NullPointerException.class, () -> workshop.builder(1).validator(null));
    assertThrows(NullPointerException.class, () -> workshop.builder(1).destroyer(null));
    assertThrows(NullPointerException.class, () -> workshop.builder(1).policy(null));
    assertThrows(IllegalArgumentException.class, () -> workshop.builder(0));
    assertEquals(
        "maxSize must be at least 1, but is -1",
        assertThrows(IllegalArgumentException.class, () -> single.setMaxSize(-1)).getMessage());
  }

  @Test
  void closeWakesWaitersAndDestroysLentResourcesAsTheyComeBack() throws Exception {
    Lease<Integer> lease = single.acquire();
    Actor<?> untimed = Actor.run("untimed", single::acquire).awaitParked();
    Actor<?> timed = Actor.run("timed", () -> single.acquire(Duration.ofDays(1))).awaitParked();
    single.close();
    single.close();
    untimed.joinFailure(IllegalStateException.class);
    timed.joinFailure(IllegalStateException.class);
    assertThrows(IllegalStateException.class, single::tryAcquire);
    assertThrows(IllegalStateException.class, () -> single.setMaxSize(2));
    assertTrue(single.isClosed());
    assertEquals(1, lease.get());
    assertEquals(1, workshop.alive.get());
    lease.close();
    workshop.assertEachDestroyedOnce();
  }

  @Test
  void aResourceMadeWhileThePoolClosesIsDestroyed() {
    Blocker factory = new Blocker();
    workshop.beforeMaking = factory::run;
    Actor<?> borrower = Actor.run("borrower", single::acquire);
    factory.awaitStart();
    single.close();
    factory.release();
    borrower.joinFailure(IllegalStateException.class);
    assertEquals(List.of(1), List.copyOf(workshop.destroyed));
  }

  @Test
  void growingLetsWaitersIn() {
    borrowAll(single);
    Actor<Lease<Integer>> waiter = Actor.call("waiter", () -> single.acquire()).awaitParked();
    single.setMaxSize(Integer.MAX_VALUE);
    assertEquals(2, waiter.join().get());
    assertEquals(Integer.MAX_VALUE, single.maxSize());
  }

  @Test
  void aResourceBeingDestroyedByAShrinkStillCountsAsAlive() throws Exception {
    CrResourcePool<Integer> pool = workshop.builder(2).build();
    borrowAll(pool).forEach(Lease::close);
    Blocker destroyer = new Blocker();
    workshop.whileDestroying = destroyer;
    Actor<?> resizer = Actor.run("resizer", () -> pool.setMaxSize(1));
    destroyer.awaitStart();
    workshop.whileDestroying = () -> {};
    workshop.broken.addAll(List.of(1, 2));
    workshop.mostAlive.set(0);
    Actor<Lease<Integer>> borrower = Actor.call("borrower", () -> pool.acquire()).awaitParked();
    destroyer.release();
    resizer.join();
    assertEquals(3, borrower.join().get());
    assertEquals(1, workshop.mostAlive.get());
  }

  @Test
  void aShrinkCountsTheResourceThatIsBeingMade() throws Exception {
    CrResourcePool<Integer> pool = workshop.builder(2).build();
    Lease<Integer> first = pool.acquire();
    Blocker factory = new Blocker();
    workshop.beforeMaking = factory::run;
    Actor<Lease<Integer>> borrower = Actor.call("borrower", () -> pool.acquire());
    factory.awaitStart();
    first.close();
    pool.setMaxSize(1);
    factory.release();
    assertEquals(2, borrower.join().get());
    assertEquals(List.of(1), List.copyOf(workshop.destroyed));
  }

  @Test
  void aBorrowerAdmittedBeforeAShrinkWaitsRatherThanCreateASurplus() throws Exception {
    CrResourcePool<Integer> pool = workshop.builder(2).build();
    List<Lease<Integer>> leases = borrowAll(pool);
    leases.get(1).close();
    workshop.broken.add(2);
    Blocker validator = new Blocker();
    workshop.whileValidating = validator;
    Actor<Lease<Integer>> borrower = Actor.call("borrower", () -> pool.acquire());
    validator.awaitStart();
    pool.setMaxSize(1);
    validator.release();
    Await.until("the borrower waits again", () -> pool.stats().borrowers().waiting() == 1);
    leases.get(0).close();
    assertEquals(1, borrower.join().get());
    assertEquals(2, workshop.made.get());
  }
}
