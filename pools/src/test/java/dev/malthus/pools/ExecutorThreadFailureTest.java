package dev.malthus.pools;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import dev.malthus.testkit.Race;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.NullSource;

class ExecutorThreadFailureTest extends ExecutorFixture {
  enum Fault {
    RETURNS_NULL,
    THROWS,
    CANNOT_START
  }

  @RegisterExtension final Warnings warnings = new Warnings();

  private final RuntimeException factoryFailure = new IllegalStateException("no thread");
  private final RuntimeException taskFailure = new IllegalStateException("planned");
  private final List<Throwable> uncaught = new CopyOnWriteArrayList<>();
  private volatile Fault fault;

  private Thread newThread(Runnable work, Fault faultNow) {
    if (faultNow == Fault.RETURNS_NULL) {
      return null;
    }
    if (faultNow == Fault.THROWS) {
      throw factoryFailure;
    }
    Thread thread = faultNow == Fault.CANNOT_START ? Thread.currentThread() : new Thread(work);
    if (faultNow == null) {
      thread.setUncaughtExceptionHandler((dying, failure) -> uncaught.add(failure));
    }
    return thread;
  }

  private CrThreadPoolExecutor faulty(CrThreadPoolExecutor.Builder builder) {
    return build(builder.threadFactory(work -> newThread(work, fault)));
  }

  /** Occupies a worker with a task that throws once the returned blocker is released. */
  private Blocker doomWorker(Executor pool) {
    Blocker blocker = new Blocker();
    pool.execute(
        () -> {
          blocker.run();
          throw taskFailure;
        });
    return blocker.awaitStart();
  }

  @ParameterizedTest
  @EnumSource
  void withNoWorkerTheSubmitterIsRejectedAndThePoolRecovers(Fault planned) throws Exception {
    CrThreadPoolExecutor pool =
        faulty(
            upTo(1)
                .queueCapacity(1)
                .rejectionHandler(new ThreadPoolExecutor.DiscardOldestPolicy()));
    fault = planned;
    for (int attempt = 0; attempt < 3; attempt++) {
      Throwable cause =
          assertThrows(RejectedExecutionException.class, () -> submitBlocker(pool)).getCause();
      assertEquals(planned == Fault.THROWS, factoryFailure.equals(cause));
    }
    assertEquals(planned == Fault.RETURNS_NULL ? 0 : 1, warnings.logged.size());
    assertEquals(0, pool.getTaskCount());
    fault = null;
    assertEquals(1, pool.submit(() -> 1).get());
  }

  @ParameterizedTest
  @EnumSource
  void withAWorkerTheTaskWaitsForIt(Fault planned) {
    CrThreadPoolExecutor pool = faulty(upTo(2));
    Blocker first = submitBlocker(pool).awaitStart();
    fault = planned;
    Blocker second = submitBlocker(pool);
    first.release();
    assertSame(first.thread, second.awaitStart().thread);
  }

  @ParameterizedTest
  @EnumSource
  void aDyingWorkerThatCannotBeReplacedRunsTheQueueBeforeThePoolTerminates(Fault planned)
      throws Exception {
    CrThreadPoolExecutor pool = faulty(upTo(1).coreThreads(1));
    Blocker doomed = doomWorker(pool);
    pool.execute(
        () -> {
          throw taskFailure;
        });
    Blocker last = submitBlocker(pool);
    fault = planned;
    doomed.release();
    assertSame(doomed.thread, last.awaitStart().thread);
    assertEquals(List.of(taskFailure, taskFailure), uncaught);
    pool.shutdown();
    assertFalse(pool.awaitTermination(1, NANOSECONDS));
    assertFalse(pool.isTerminated());
    assertTrue(pool.isTerminating());
    assertEquals(1, pool.getActiveCount());
    Actor<?> finisher = Actor.run("finisher", () -> finish(pool)).awaitParked();
    last.release();
    finisher.join();
    assertFalse(last.interrupted);
    assertEquals(3, pool.getCompletedTaskCount());
  }

  @Test
  void aThreadThatStaysCountsTowardTheMaximumAndObeysShutdownNow() throws Exception {
    CrThreadPoolExecutor pool = faulty(upTo(1));
    Blocker doomed = doomWorker(pool);
    Blocker stranded = submitBlocker(pool);
    fault = Fault.THROWS;
    doomed.release();
    stranded.awaitStart();
    fault = null;
    Blocker waiting = submitBlocker(pool);
    assertEquals(1, pool.getPoolSize());
    assertEquals(List.of(waiting), pool.shutdownNow());
    finish(pool);
    assertTrue(stranded.interrupted);
  }

  @Test
  void aWorkerThatDiesAfterShutdownLeavesNoTaskBehindABlockedOne() {
    CrThreadPoolExecutor pool = faulty(upTo(2));
    submitBlocker(pool).awaitStart();
    Blocker doomed = doomWorker(pool);
    Blocker queued = submitBlocker(pool);
    pool.shutdown();
    doomed.release();
    queued.awaitStart();
    Await.until(
        "the dying thread has reported, which its successor need not await",
        () -> !uncaught.isEmpty());
    assertEquals(List.of(taskFailure), uncaught);
  }

  @Test
  void thePoolTerminatesIfItsQueueIsClearedWhileItsLastThreadEnds() throws Exception {
    CrThreadPoolExecutor pool = faulty(upTo(1));
    Blocker doomed = doomWorker(pool);
    submitBlocker(pool);
    Blocker logger = new Blocker();
    warnings.whileLogging = logger;
    fault = Fault.THROWS;
    pool.shutdown();
    doomed.release();
    assertSame(doomed.thread, logger.awaitStart().thread);
    pool.getQueue().clear();
    logger.release();
    assertTrue(pool.awaitTermination(Await.DEADLINE.toNanos(), NANOSECONDS));
  }

  @Test
  void aLoggerThatFailsTooStrandsNoTask() {
    CrThreadPoolExecutor pool = faulty(upTo(1));
    Blocker doomed = doomWorker(pool);
    Blocker queued = submitBlocker(pool);
    warnings.whileLogging =
        () -> {
          throw new OutOfMemoryError("planned");
        };
    fault = Fault.THROWS;
    doomed.release();
    queued.awaitStart();
  }

  @Test
  void aSubmitterWhoGetsNoThreadReliesOnOneThatIsEnding() {
    CrThreadPoolExecutor pool = faulty(upTo(2));
    Blocker doomed = doomWorker(pool);
    Blocker logger = new Blocker();
    warnings.whileLogging = logger;
    fault = Fault.THROWS;
    Actor<Blocker> submitter = Actor.call("submitter", () -> submitBlocker(pool));
    logger.awaitStart();
    doomed.release();
    Await.until("the worker stays", () -> uncaught.equals(List.of(taskFailure)));
    logger.release();
    assertSame(doomed.thread, submitter.join().awaitStart().thread);
  }

  /** Makes the next call of the pool's factory wait for the returned blocker, and then fail. */
  private Blocker stallNextFactoryCall(CrThreadPoolExecutor pool) {
    Blocker stall = new Blocker();
    pool.setThreadFactory(
        work -> {
          if (stall.thread != null) {
            return newThread(work, fault);
          }
          stall.run();
          return null;
        });
    return stall;
  }

  @Test
  void aSlowFactoryIsCalledByOneThreadAndHoldsUpNoOther() {
    CrThreadPoolExecutor pool = build(upTo(3));
    submitBlocker(pool).awaitStart();
    Blocker factory = new Blocker();
    AtomicInteger calls = new AtomicInteger();
    pool.setThreadFactory(
        work -> {
          calls.incrementAndGet();
          factory.run();
          return new Thread(work);
        });
    Actor<Blocker> slow = Actor.call("slow", () -> submitBlocker(pool));
    factory.awaitStart();
    Blocker left = submitBlocker(pool);
    pool.setMaximumPoolSize(4);
    pool.shutdown();
    assertEquals(1, calls.get());
    factory.release();
    slow.join().awaitStart();
    left.awaitStart();
  }

  @ParameterizedTest
  @NullSource
  @EnumSource(value = Fault.class, names = "RETURNS_NULL")
  void nobodyReliesOnAThreadThatIsStillBeingMade(Fault later) {
    CrThreadPoolExecutor pool = build(upTo(1));
    Blocker factory = stallNextFactoryCall(pool);
    Actor<Blocker> first = Actor.call("first", () -> submitBlocker(pool));
    factory.awaitStart();
    Actor<Blocker> second = Actor.call("second", () -> submitBlocker(pool)).awaitParked();
    fault = later;
    factory.release();
    if (later == null) {
      first.join().release();
      second.join().awaitStart();
    } else {
      first.joinFailure(RejectedExecutionException.class);
      second.joinFailure(RejectedExecutionException.class);
    }
  }

  @Test
  void aFactoryThatSubmitsToItsOwnEmptyPoolDoesNotWaitForItself() throws Exception {
    CrThreadPoolExecutor pool = build(upTo(2));
    pool.setThreadFactory(
        work -> {
          assertThrows(RejectedExecutionException.class, () -> submitBlocker(pool));
          return new Thread(work);
        });
    assertEquals(1, pool.submit(() -> 1).get());
  }

  @ParameterizedTest
  @MethodSource(Policies.ALL)
  void amidFailuresExpiryAndShutdownEachTaskRunsOrIsRejectedOrIsReturned(AdmissionPolicy policy)
      throws Exception {
    for (int seed = 0; seed < Integer.getInteger("malthus.pools.rounds", 20); seed++) {
      raceEverything(policy, seed);
    }
  }

  private void raceEverything(AdmissionPolicy policy, int seed) throws InterruptedException {
    Random random = new Random(seed);
    int most = 1 + random.nextInt(3);
    int stopAfter = 1 + random.nextInt(150);
    CrThreadPoolExecutor pool =
        upTo(most)
            .coreThreads(random.nextInt(2))
            .keepAlive(Duration.ofNanos(random.nextInt(30_000)))
            .queueCapacity(1 + random.nextInt(3))
            .blockWhenFull(FOREVER)
            .idlePolicy(policy)
            .submitterPolicy(policy)
            .threadFactory(work -> newThread(work, random.nextBoolean() ? Fault.THROWS : null))
            .build();
    AtomicInteger submitted = new AtomicInteger();
    AtomicInteger settled = new AtomicInteger();
    AtomicInteger runningNow = new AtomicInteger();
    AtomicInteger mostRunning = new AtomicInteger();
    Runnable task =
        () -> {
          mostRunning.accumulateAndGet(runningNow.incrementAndGet(), Math::max);
          settled.incrementAndGet();
          runningNow.decrementAndGet();
          if (random.nextInt(8) == 0) {
            throw taskFailure;
          }
        };
    Race.run(
        3,
        () -> {
          for (int count = 0; count < 50; count++) {
            try {
              pool.execute(task);
            } catch (RejectedExecutionException e) {
              settled.incrementAndGet();
            }
            if (submitted.incrementAndGet() == stopAfter) {
              pool.shutdown();
              settled.addAndGet(seed % 2 == 0 ? pool.shutdownNow().size() : 0);
            }
          }
        });
    finish(pool);
    assertEquals(150, settled.get(), "seed " + seed);
    assertTrue(mostRunning.get() <= most, "seed " + seed);
    assertEquals(pool.getCompletedTaskCount(), pool.getTaskCount(), "seed " + seed);
  }
}
