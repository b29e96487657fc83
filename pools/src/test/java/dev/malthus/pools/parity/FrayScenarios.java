package dev.malthus.pools.parity;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.pools.CrLimiter;
import dev.malthus.pools.CrResourcePool;
import dev.malthus.pools.CrThreadPoolExecutor;
import dev.malthus.pools.Lease;
import dev.malthus.pools.Permit;
import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.CrCondition;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import dev.malthus.testkit.Action;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.Lock;

/**
 * Small scenarios for {@link FrayExplorer}. In each, some thread waits without a timeout for what
 * others must pass on to it, so Fray sees a lost wake-up as a deadlock. They use plain threads,
 * since the testkit's waits poll a clock that Fray simulates.
 */
final class FrayScenarios {
  /** One execution, on new objects. */
  interface Scenario {
    void play(AdmissionPolicy policy) throws Exception;
  }

  /**
   * Short enough on Fray's clock to expire while other threads are in the middle of their calls.
   */
  private static final long BRIEF_NANOS = 1_000_000;

  private FrayScenarios() {}

  static Map<String, Scenario> all() {
    Map<String, Scenario> all = new LinkedHashMap<>();
    for (Place place : Place.values()) {
      all.put(place + "-turns", policy -> threeTakeTurns(place.open(policy)));
      all.put(place + "-cancelling", policy -> oneTimesOutAndOneIsInterrupted(place.open(policy)));
    }
    all.put("CONDITION-signal", FrayScenarios::aSignalIsNotSpentOnAWaiterThatGivesUp);
    all.put("SEMAPHORE-sizes", FrayScenarios::aLargeRequestGivesUpAmongSmallOnes);
    all.put("SEMAPHORE-closing", FrayScenarios::aSemaphoreCloses);
    all.put("QUEUE-drain", FrayScenarios::aDrainTargetAddsWhileOthersTake);
    all.put("QUEUE-removal", FrayScenarios::removalsMakeRoom);
    all.put("QUEUE-stopping", FrayScenarios::producersAreReleased);
    all.put("QUEUE-completing", FrayScenarios::anElementIsRefusedOrTakenOnce);
    all.put("RESOURCE_POOL-closing", FrayScenarios::aPoolCloses);
    all.put("LIMITER-cancelling", FrayScenarios::aLimiterLosesNoPermit);
    all.put("FIXED_EXECUTOR-shutdown", policy -> submittersRaceShutdown(constructed(1, policy)));
    all.put("CORELESS_EXECUTOR-shutdown", policy -> submittersRaceShutdown(constructed(0, policy)));
    all.put("BUILT_EXECUTOR-shutdown", policy -> submittersRaceShutdown(built(false, policy)));
    all.put("ADAPTIVE_EXECUTOR-shutdown", policy -> submittersRaceShutdown(built(true, policy)));
    return all;
  }

  private static void threeTakeTurns(Passage passage) throws Exception {
    Occupancy occupancy = new Occupancy();
    Action twice =
        () -> {
          occupancy.use(passage.enter());
          occupancy.use(passage.enter());
        };
    join(start(twice), start(twice), start(() -> occupancy.use(passage.enter())));
    assertOnePass(passage);
  }

  private static void oneTimesOutAndOneIsInterrupted(Passage passage) throws Exception {
    Occupancy occupancy = new Occupancy();
    AutoCloseable pass = passage.enter();
    Thread patient = start(() -> occupancy.use(passage.enter()));
    Thread brief = start(() -> occupancy.use(passage.tryEnter(BRIEF_NANOS)));
    Thread victim = start(orInterrupted(() -> occupancy.use(passage.enter())));
    Thread interrupter = start(victim::interrupt);
    occupancy.use(pass);
    occupancy.use(passage.tryEnter());
    join(patient, brief, victim, interrupter);
    assertOnePass(passage);
  }

  @SuppressWarnings("WaitNotInLoop") // The scenario counts what ends each single wait.
  private static void aSignalIsNotSpentOnAWaiterThatGivesUp(AdmissionPolicy policy)
      throws Exception {
    McscrLock lock = new McscrLock(policy);
    CrCondition condition = lock.newCondition();
    CrCondition arrived = lock.newCondition();
    AtomicInteger arrivals = new AtomicInteger();
    Action arrive =
        () -> {
          arrivals.incrementAndGet();
          arrived.signal();
        };
    Action patient = () -> locked(lock, arrive, condition::awaitUninterruptibly);
    // Whoever else gets the only signal passes it on.
    Action brief =
        () -> {
          if (condition.await(BRIEF_NANOS, TimeUnit.NANOSECONDS)) {
            condition.signal();
          }
        };
    Thread first = start(patient);
    Thread second = start(() -> locked(lock, arrive, brief));
    Thread victim =
        start(orInterrupted(() -> locked(lock, arrive, condition::await, condition::signal)));
    Action awaitArrivals =
        () -> {
          while (arrivals.get() < 3) {
            arrived.await();
          }
        };
    locked(lock, awaitArrivals);
    Thread interrupter = start(victim::interrupt);
    locked(lock, condition::signal);
    join(first, second, victim, interrupter);
  }

  private static void aLargeRequestGivesUpAmongSmallOnes(AdmissionPolicy policy) throws Exception {
    CrSemaphore permits = new CrSemaphore(0, policy);
    Thread impossible =
        start(() -> assertFalse(permits.tryAcquire(4, BRIEF_NANOS, TimeUnit.NANOSECONDS)));
    Thread one = start(permits::acquire);
    Thread two = start(() -> permits.acquire(2));
    Thread releaser = start(permits::release);
    permits.release(2);
    join(impossible, one, two, releaser);
    assertEquals(0, permits.availablePermits());
  }

  private static void aSemaphoreCloses(AdmissionPolicy policy) throws Exception {
    CrSemaphore permits = new CrSemaphore(2, policy);
    AtomicInteger taken = new AtomicInteger();
    Action acquire =
        orClosed(
            () -> {
              permits.acquireUninterruptibly();
              taken.incrementAndGet();
            });
    Thread[] acquirers = {start(acquire), start(acquire), start(acquire)};
    permits.close();
    int left = permits.availablePermits();
    join(acquirers);
    assertEquals(left, permits.availablePermits(), "a permit left after close had returned");
    assertEquals(2, left + taken.get());
  }

  private static void aDrainTargetAddsWhileOthersTake(AdmissionPolicy policy) throws Exception {
    CrBlockingQueue<Integer> queue = new CrBlockingQueue<>(3, policy);
    AtomicInteger sum = new AtomicInteger();
    Action take = () -> sum.addAndGet(queue.take());
    Thread[] takers = {start(take), start(take)};
    @SuppressWarnings("serial")
    List<Integer> target =
        new ArrayList<>() {
          @Override
          public boolean add(Integer element) {
            return queue.addAll(List.of(element, 10));
          }
        };
    queue.add(1);
    if (queue.drainTo(target, 1) == 0) {
      queue.add(10);
    }
    join(takers);
    assertEquals(11, sum.get());
    assertNull(queue.poll());
  }

  private static void removalsMakeRoom(AdmissionPolicy policy) throws Exception {
    CrBlockingQueue<Integer> queue = new CrBlockingQueue<>(2, policy);
    queue.addAll(List.of(1, 2));
    Action put = () -> queue.put(0);
    Thread[] threads = {start(put), start(put), start(() -> assertTrue(queue.remove(2)))};
    assertTrue(queue.removeIf(element -> element == 1));
    join(threads);
    assertEquals(List.of(0, 0), List.copyOf(queue));
  }

  private static void producersAreReleased(AdmissionPolicy policy) throws Exception {
    CrBlockingQueue<Integer> queue = new CrBlockingQueue<>(1, policy);
    AtomicInteger inserted = new AtomicInteger();
    Action put =
        orClosed(
            () -> {
              queue.put(0);
              inserted.incrementAndGet();
            });
    Thread[] threads = {start(put), start(put), start(put), start(queue::take)};
    queue.stopBlockingProducers();
    join(threads);
    assertEquals(inserted.get() - 1, queue.size());
  }

  private static void anElementIsRefusedOrTakenOnce(AdmissionPolicy policy) throws Exception {
    CrBlockingQueue<Integer> queue = new CrBlockingQueue<>(1, policy);
    AtomicInteger balance = new AtomicInteger();
    Action put =
        orClosed(
            () -> {
              queue.put(1);
              balance.incrementAndGet();
            });
    Action takeOne =
        () -> {
          try {
            balance.addAndGet(-queue.take());
          } catch (NoSuchElementException completed) {
            assertTrue(queue.isCompleted());
          }
        };
    Action takeAll =
        () -> {
          while (!queue.isCompleted()) {
            balance.addAndGet(
                -queue.takeBatch(new ArrayList<>(), 2, Duration.ofNanos(BRIEF_NANOS)));
          }
        };
    Thread[] threads = {start(put), start(put), start(takeOne), start(takeOne), start(takeAll)};
    queue.setCapacity(2);
    queue.completeAdding();
    join(threads);
    assertEquals(0, balance.get());
  }

  private static void aPoolCloses(AdmissionPolicy policy) throws Exception {
    AtomicInteger alive = new AtomicInteger();
    CrResourcePool<AtomicBoolean> pool =
        CrResourcePool.builder(() -> new AtomicBoolean(alive.incrementAndGet() > 0))
            .destroyer(
                usable -> {
                  usable.set(false);
                  alive.decrementAndGet();
                })
            .maxSize(1)
            .policy(policy)
            .build();
    Action borrow =
        orClosed(
            () -> {
              try (Lease<AtomicBoolean> lease = pool.acquire()) {
                assertTrue(lease.get().get(), "a destroyed resource was lent");
              }
            });
    Thread[] threads = {
      start(borrow), start(borrow), start(orClosed(() -> pool.acquire(Duration.ZERO).close()))
    };
    pool.close();
    join(threads);
    assertEquals(0, alive.get(), "resources were left alive, or destroyed twice");
  }

  /** The holders have ended, so they look blocked, and the sampler raises the limit meanwhile. */
  private static void aLimiterLosesNoPermit(AdmissionPolicy policy) throws Exception {
    try (CrLimiter limiter = CrLimiter.builder().policy(policy).build()) {
      List<Permit> held = new ArrayList<>();
      for (int holder = limiter.limit(); holder > 0; holder--) {
        join(start(() -> held.add(limiter.acquire())));
      }
      Thread patient = start(() -> limiter.acquire().close());
      Thread brief =
          start(() -> limiter.tryAcquire(Duration.ofNanos(BRIEF_NANOS)).ifPresent(Permit::close));
      Thread victim = start(orInterrupted(() -> limiter.acquire().close()));
      Thread closer = start(held.get(0)::close);
      victim.interrupt();
      held.forEach(Permit::close);
      join(patient, brief, victim, closer);
      assertEquals(0, limiter.stats().inUse());
    }
  }

  private static ExecutorService constructed(int coreThreads, AdmissionPolicy policy) {
    return new CrThreadPoolExecutor(
        coreThreads, 1, BRIEF_NANOS, TimeUnit.NANOSECONDS, new CrBlockingQueue<>(1, policy));
  }

  private static ExecutorService built(boolean adaptive, AdmissionPolicy policy) {
    CrThreadPoolExecutor.Builder builder =
        CrThreadPoolExecutor.builder()
            .maxThreads(2)
            .queueCapacity(1)
            .keepAlive(Duration.ofNanos(BRIEF_NANOS))
            .idlePolicy(policy);
    return (adaptive ? builder.adaptive() : builder).build();
  }

  /** The pool has no thread yet, and shuts down as soon as one submitter is through. */
  private static void submittersRaceShutdown(ExecutorService pool) throws Exception {
    AtomicInteger settled = new AtomicInteger();
    Action submit =
        () -> {
          try {
            pool.execute(settled::incrementAndGet);
          } catch (RejectedExecutionException refused) {
            settled.incrementAndGet();
          }
        };
    Thread[] submitters = {start(submit), start(submit)};
    submit.run();
    pool.shutdown();
    join(submitters);
    assertTrue(pool.awaitTermination(1, TimeUnit.MINUTES), "the pool did not terminate");
    assertEquals(3, settled.get(), "each task runs or is rejected");
  }

  /** Checks that no two threads hold a pass at once. */
  private static final class Occupancy {
    private final AtomicInteger inside = new AtomicInteger();

    void use(AutoCloseable pass) throws Exception {
      if (pass != null) {
        assertEquals(1, inside.incrementAndGet(), "the pass was doubled");
        inside.decrementAndGet();
        pass.close();
      }
    }
  }

  private static void assertOnePass(Passage passage) throws Exception {
    assertNotNull(passage.tryEnter(), "the pass was lost");
    join(start(() -> assertNull(passage.tryEnter(), "the pass was doubled")));
  }

  private static void locked(Lock lock, Action... steps) throws Exception {
    lock.lock();
    try {
      for (Action step : steps) {
        step.run();
      }
    } finally {
      lock.unlock();
    }
  }

  private static Action orInterrupted(Action action) {
    return () -> {
      try {
        action.run();
      } catch (InterruptedException e) {
        assertFalse(Thread.interrupted(), "the interrupt was thrown but not cleared");
      }
    };
  }

  private static Action orClosed(Action action) {
    return () -> {
      try {
        action.run();
      } catch (IllegalStateException | TimeoutException refused) {
        // The scenario's final counts show whether the refusal left everything as it was.
      }
    };
  }

  /** Fray reports an exception that ends a thread. */
  private static Thread start(Action action) {
    Thread thread =
        new Thread(
            () -> {
              try {
                action.run();
              } catch (Exception e) {
                throw new AssertionError(e);
              }
            });
    thread.start();
    return thread;
  }

  private static void join(Thread... threads) throws InterruptedException {
    for (Thread thread : threads) {
      thread.join();
    }
  }
}
