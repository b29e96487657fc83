package dev.malthus.pools;

import static java.lang.Thread.State.TERMINATED;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor.DiscardOldestPolicy;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExecutorBoundedQueueTest extends ExecutorFixture {
  private CrThreadPoolExecutor pool;
  private Blocker running;
  private Blocker queued;

  private void fill(CrThreadPoolExecutor.Builder builder) {
    pool = build(builder.queueCapacity(1));
    running = submitBlocker(pool).awaitStart();
    queued = submitBlocker(pool);
  }

  @ParameterizedTest
  @ValueSource(longs = {0, 20_000, Long.MAX_VALUE})
  void nothingIsRejectedWhileAWorkerIsIdleOrThePoolCanGrow(long keepAliveNanos) {
    pool = build(upTo(4).queueCapacity(1).keepAlive(Duration.ofNanos(keepAliveNanos)));
    for (int round = 1; round <= 60; round++) {
      List<Blocker> tasks = Stream.generate(() -> submitBlocker(pool)).limit(5).toList();
      assertThrows(RejectedExecutionException.class, () -> submitBlocker(pool));
      tasks.subList(0, 4).forEach(Blocker::awaitStart);
      tasks.forEach(Blocker::release);
      long submitted = 5L * round;
      Await.until("the tasks end", () -> pool.getCompletedTaskCount() == submitted);
    }
  }

  @Test
  void callerRunsPolicyRunsTheTaskOnTheSubmitter() throws Exception {
    fill(upTo(1).rejectionHandler(new ThreadPoolExecutor.CallerRunsPolicy()));
    assertSame(Thread.currentThread(), pool.submit(Thread::currentThread).get());
  }

  @Test
  void discardOldestPolicyReplacesTheQueuedTask() {
    fill(upTo(1).rejectionHandler(new DiscardOldestPolicy()));
    Blocker newest = submitBlocker(pool);
    assertEquals(List.of(newest), pool.shutdownNow());
  }

  @Test
  void discardOldestPolicyKeepsTheNewestTaskWhenRunningTasksFillAShrunkPool() {
    pool = build(upTo(3).queueCapacity(1).rejectionHandler(new DiscardOldestPolicy()));
    Stream.generate(() -> submitBlocker(pool)).limit(3).forEach(Blocker::awaitStart);
    pool.setMaximumPoolSize(1);
    submitBlocker(pool);
    Blocker newest = submitBlocker(pool);
    assertEquals(List.of(newest), pool.shutdownNow());
  }

  @Test
  void discardOldestPolicyCopesWithAPoolFullOfTasksThatAreNotYetQueued() throws Exception {
    Blocker factory = new Blocker();
    pool =
        build(
            upTo(1)
                .queueCapacity(1)
                .rejectionHandler(new DiscardOldestPolicy())
                .threadFactory(
                    work -> {
                      factory.run();
                      return new Thread(work);
                    }));
    List<Actor<?>> submitters = new ArrayList<>();
    for (int count = 0; count < 3; count++) {
      submitters.add(Actor.run("submitter", () -> pool.execute(() -> {})).awaitParked());
    }
    factory.release();
    submitters.forEach(Actor::join);
    finish(pool);
    assertEquals(3, pool.getCompletedTaskCount());
  }

  @Test
  void aBlockedSubmitterGoesOnWhenThereIsRoom() {
    fill(upTo(1).blockWhenFull(FOREVER));
    Actor<Blocker> submitter = Actor.call("submitter", () -> submitBlocker(pool)).awaitParked();
    assertEquals(1, pool.stats().submitters().waiting());
    running.release();
    Blocker last = submitter.join();
    queued.awaitStart();
    assertEquals(List.of(last), pool.shutdownNow());
  }

  @Test
  void aBlockedSubmitterIsRejectedWhenItsTimeRunsOut() {
    Duration timeout = Duration.ofMillis(20);
    fill(upTo(1).blockWhenFull(timeout));
    long start = System.nanoTime();
    assertThrows(RejectedExecutionException.class, () -> submitBlocker(pool));
    assertTrue(System.nanoTime() - start >= timeout.toNanos());
    assertEquals(1, pool.stats().submitters().timeouts());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void shutdownRejectsBlockedSubmitters(boolean now) {
    fill(upTo(1).blockWhenFull(FOREVER));
    List<Actor<Blocker>> submitters =
        Stream.generate(() -> Actor.call("submitter", () -> submitBlocker(pool)).awaitParked())
            .limit(3)
            .toList();
    if (now) {
      assertEquals(List.of(queued), pool.shutdownNow());
    } else {
      pool.shutdown();
    }
    submitters.forEach(submitter -> submitter.joinFailure(RejectedExecutionException.class));
    assertEquals(3, pool.stats().rejected());
  }

  @Test
  void anInterruptedSubmitterIsRejectedOnlyIfItMustWaitAndKeepsItsFlag() {
    fill(upTo(1).blockWhenFull(FOREVER));
    Actor.run(
            "submitter",
            () -> {
              assertThrows(RejectedExecutionException.class, () -> submitBlocker(pool));
              assertTrue(pool.remove(queued));
              submitBlocker(pool);
              assertTrue(Thread.interrupted());
            })
        .awaitParked()
        .interrupt()
        .join();
  }

  @Test
  void everyWayOfRemovingATaskGivesBackExactlyItsRoom() throws Throwable {
    fill(upTo(1));
    BlockingQueue<Runnable> queue = pool.getQueue();
    List<Executable> removals =
        List.of(
            queue::poll,
            queue::take,
            queue::clear,
            () -> queue.poll(1, SECONDS),
            () -> pool.remove(queue.peek()),
            () -> queue.drainTo(new ArrayList<>()),
            () -> queue.removeIf(task -> true),
            () -> queue.retainAll(List.of()),
            () -> {
              ((Future<?>) queue.peek()).cancel(false);
              pool.purge();
            });
    for (Executable removal : removals) {
      removal.execute();
      assertEquals(1, queue.remainingCapacity());
      pool.execute(new FutureTask<>(() -> 0));
      assertThrows(RejectedExecutionException.class, () -> submitBlocker(pool));
    }
  }

  @Test
  void aFailedRemovalGivesBackNoRoom() {
    fill(upTo(1));
    BlockingQueue<Runnable> queue = pool.getQueue();
    assertThrows(UnsupportedOperationException.class, () -> queue.drainTo(List.of()));
    assertThrows(IllegalArgumentException.class, () -> queue.drainTo(queue));
    Iterator<Runnable> stale = queue.iterator();
    assertSame(queued, stale.next());
    running.release();
    queued.awaitStart();
    stale.remove();
    assertThrows(IllegalStateException.class, stale::remove);
    submitBlocker(pool);
    assertThrows(RejectedExecutionException.class, () -> submitBlocker(pool));
  }

  @Test
  void offeringToTheQueueStartsThreadsAndWorksUntilThePoolIsFull() {
    pool = build(upTo(2).queueCapacity(1));
    List<Blocker> offered = Stream.generate(Blocker::new).limit(3).toList();
    offered.forEach(task -> assertTrue(pool.getQueue().offer(task)));
    assertFalse(pool.getQueue().offer(new Blocker()));
    offered.subList(0, 2).forEach(Blocker::awaitStart);
    assertEquals(offered.subList(2, 3), List.copyOf(pool.getQueue()));
  }

  @Test
  void aHandlerThatPutsIntoTheQueueStrandsNoTaskWhenTheLastWorkerHasExpired() {
    fill(upTo(1).keepAlive(Duration.ZERO));
    pool.setRejectedExecutionHandler(
        (task, executor) -> {
          running.release();
          queued.release();
          Await.until("the worker expires", () -> running.thread.getState() == TERMINATED);
          assertDoesNotThrow(() -> executor.getQueue().put(task));
        });
    submitBlocker(pool).awaitStart();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, Integer.MAX_VALUE})
  void insertingIntoTheQueueFailsAfterShutdown(int capacity) throws Exception {
    pool = build(upTo(1).queueCapacity(capacity));
    finish(pool);
    assertFalse(pool.getQueue().offer(new Blocker()));
    assertThrows(IllegalStateException.class, () -> pool.getQueue().put(new Blocker()));
    assertEquals(0, pool.getTaskCount());
  }

  @Test
  void puttingIntoAFullQueueWaitsForRoom() throws Exception {
    fill(upTo(1));
    assertFalse(pool.getQueue().offer(new Blocker(), 1, NANOSECONDS));
    Blocker last = new Blocker();
    Actor<?> producer = Actor.run("producer", () -> pool.getQueue().put(last)).awaitParked();
    running.release();
    producer.join();
    queued.release();
    last.awaitStart();
  }
}
