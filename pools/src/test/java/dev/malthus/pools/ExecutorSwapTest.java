package dev.malthus.pools;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.testkit.Await;
import dev.malthus.testkit.Race;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.RejectedExecutionHandler;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What someone who swaps our pools for the JDK's looks for, or must not meet. */
class ExecutorSwapTest extends ExecutorFixture {
  private CrThreadPoolExecutor fixed(boolean built, int threads) {
    return built
        ? build(upTo(threads).coreThreads(threads))
        : stoppedAfterTest(CrExecutors.newFixedThreadPool(threads));
  }

  private CrThreadPoolExecutor withCoreTimeOut(boolean built, int threads) {
    CrThreadPoolExecutor pool = fixed(built, threads);
    pool.setKeepAliveTime(1, DAYS);
    pool.allowCoreThreadTimeOut(true);
    return pool;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void whileCoreThreadsMayTimeOutAnIdleWorkerComesBeforeANewOne(boolean built) throws Exception {
    CrThreadPoolExecutor pool = withCoreTimeOut(built, 24);
    for (int task = 0; task < 50; task++) {
      assertEquals(1, pool.submit(() -> 1).get());
      awaitIdle(pool);
    }
    assertEquals(1, pool.getLargestPoolSize());
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void submittersWhoCountOnTheSameIdleWorkerEachGetAThread(boolean built) throws Exception {
    for (int round = 0; round < 40; round++) {
      CrThreadPoolExecutor pool = withCoreTimeOut(built, 4);
      pool.submit(() -> 0).get();
      awaitIdle(pool);
      Race.run(4, () -> submitBlocker(pool).awaitStart());
      assertEquals(List.of(), pool.shutdownNow());
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void purgeCopesWithAHugeQueue(boolean built) {
    // With a search for each task, this would outlast the test's timeout.
    CrThreadPoolExecutor pool = fixed(built, 1);
    submitBlocker(pool).awaitStart();
    List<Object> kept = new ArrayList<>();
    for (int count = 0; count < 400_000; count++) {
      Future<?> future = pool.submit(() -> {});
      if (count % 2 == 0) {
        kept.add(future);
      } else {
        future.cancel(false);
      }
    }
    pool.purge();
    assertEquals(kept, List.<Object>copyOf(pool.getQueue()));
    assertTrue(pool.getQueue().removeAll(Set.copyOf(kept.subList(100_000, kept.size()))));
    assertTrue(pool.getQueue().retainAll(Set.of(kept.get(7))));
    assertEquals(2, pool.getTaskCount());
  }

  @Test
  void withoutACoreATaskSubmittedAsTheLastWorkerExpiresRuns() throws Exception {
    CrThreadPoolExecutor pool =
        stoppedAfterTest(
            new CrThreadPoolExecutor(0, 1, 20, MICROSECONDS, CrBlockingQueue.forWorkers(8)));
    pool.allowCoreThreadTimeOut(true);
    for (int round = 0; round < 300; round++) {
      long next = pool.submit(System::nanoTime).get() + 500L * round;
      while (next - System.nanoTime() > 0) {
        Thread.onSpinWait();
      }
    }
    finish(pool);
    assertEquals(300, pool.getCompletedTaskCount());
  }

  @Test
  void aTaskThatRacesARiseOfTheMaximumGetsItsThread() {
    for (int round = 0; round < 50; round++) {
      CrThreadPoolExecutor pool = build(upTo(1));
      submitBlocker(pool).awaitStart();
      Race.run(() -> submitBlocker(pool).awaitStart(), () -> pool.setMaximumPoolSize(2));
      assertEquals(List.of(), pool.shutdownNow());
    }
  }

  @Test
  void aTaskThatAWorkerTakesDuringRemoveIfRunsAndKeepsItsRoom() {
    CrThreadPoolExecutor pool = build(upTo(1).queueCapacity(1));
    Blocker running = submitBlocker(pool).awaitStart();
    Blocker queued = submitBlocker(pool);
    boolean removed =
        pool.getQueue()
            .removeIf(
                task -> {
                  running.release();
                  return queued.awaitStart() != null;
                });
    assertEquals(false, removed);
    submitBlocker(pool);
    assertThrows(RejectedExecutionException.class, () -> submitBlocker(pool));
  }

  @Test
  void aFilterThatThrowsLeavesTheRoomExact() {
    CrThreadPoolExecutor pool = build(upTo(1).queueCapacity(2));
    submitBlocker(pool).awaitStart();
    Blocker first = submitBlocker(pool);
    Blocker second = submitBlocker(pool);
    assertThrows(
        ArithmeticException.class,
        () -> pool.getQueue().removeIf(task -> 1 / (task.equals(first) ? 1 : 0) == 1));
    Blocker third = submitBlocker(pool);
    assertThrows(RejectedExecutionException.class, () -> submitBlocker(pool));
    assertEquals(List.of(second, third), pool.shutdownNow());
  }

  @Test
  void withNoQueueATaskGetsAThreadOrIsRejected() {
    CrThreadPoolExecutor pool = build(upTo(2).queueCapacity(0));
    for (int round = 1; round <= 20; round++) {
      List<Blocker> tasks = List.of(submitBlocker(pool), submitBlocker(pool));
      assertEquals(0, pool.getQueue().size());
      assertEquals(0, pool.getQueue().remainingCapacity());
      assertThrows(RejectedExecutionException.class, () -> submitBlocker(pool));
      tasks.forEach(task -> task.awaitStart().release());
      long submitted = 2L * round;
      Await.until("the tasks end", () -> pool.getCompletedTaskCount() == submitted);
    }
  }

  @Test
  void theJdksConstructorsExistAndTakeAnyQueue() throws Exception {
    ThreadFactory factory = Thread::new;
    RejectedExecutionHandler handler = new ThreadPoolExecutor.DiscardPolicy();
    for (BlockingQueue<Runnable> queue :
        List.<BlockingQueue<Runnable>>of(new CrBlockingQueue<>(), new LinkedBlockingQueue<>())) {
      List<CrThreadPoolExecutor> pools =
          Stream.of(
                  new CrThreadPoolExecutor(1, 2, 3, SECONDS, queue),
                  new CrThreadPoolExecutor(1, 2, 3, SECONDS, queue, factory),
                  new CrThreadPoolExecutor(1, 2, 3, SECONDS, queue, handler),
                  new CrThreadPoolExecutor(1, 2, 3, SECONDS, queue, factory, handler))
              .map(this::stoppedAfterTest)
              .toList();
      assertInstanceOf(
          ThreadPoolExecutor.AbortPolicy.class, pools.get(0).getRejectedExecutionHandler());
      assertSame(factory, pools.get(1).getThreadFactory());
      assertSame(handler, pools.get(2).getRejectedExecutionHandler());
      for (CrThreadPoolExecutor pool : pools) {
        assertSame(queue, pool.getQueue());
        assertEquals(3, pool.getKeepAliveTime(SECONDS));
        assertEquals(1, pool.submit(() -> 1).get());
        finish(pool);
        assertEquals(1, pool.stats().completed());
      }
    }
  }
}
