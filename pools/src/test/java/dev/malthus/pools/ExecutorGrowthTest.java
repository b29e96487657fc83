package dev.malthus.pools;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.testkit.Await;
import dev.malthus.testkit.Race;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ExecutorGrowthTest extends ExecutorFixture {
  @ParameterizedTest
  @MethodSource(Policies.ALL)
  void anIdleWorkerComesFirstThenANewOneThenTheQueue(AdmissionPolicy policy) {
    CrThreadPoolExecutor pool = build(upTo(3).coreThreads(1).idlePolicy(policy));
    Blocker first = submitBlocker(pool).awaitStart();
    first.release();
    awaitIdle(pool);
    assertSame(first.thread, submitBlocker(pool).awaitStart().thread);
    assertEquals(1, pool.getPoolSize());
    submitBlocker(pool).awaitStart();
    submitBlocker(pool).awaitStart();
    Blocker fourth = submitBlocker(pool);
    assertEquals(List.of(fourth), List.copyOf(pool.getQueue()));
    assertEquals(3, pool.getLargestPoolSize());
  }

  @Test
  void aFixedPoolGivesALightLoadToOneWorker() throws Exception {
    CrThreadPoolExecutor pool = stoppedAfterTest(CrExecutors.newFixedThreadPool(8));
    pool.prestartAllCoreThreads();
    Set<Thread> used = new HashSet<>();
    for (int task = 0; task < 50; task++) {
      awaitIdle(pool);
      used.add(pool.submit(Thread::currentThread).get());
    }
    assertEquals(1, used.size());
  }

  @Test
  void surplusWorkersExpireUnderALightLoadAndTheCoreStays() throws Exception {
    CrThreadPoolExecutor pool = build(upTo(8).coreThreads(2).keepAlive(Duration.ofMillis(100)));
    Stream.generate(() -> submitBlocker(pool).awaitStart())
        .limit(8)
        .toList()
        .forEach(Blocker::release);
    Await.until(
        "the pool shrinks although tasks keep coming",
        () -> CompletableFuture.supplyAsync(pool::getPoolSize, pool).join() == 2);
    pool.setKeepAliveTime(1, NANOSECONDS);
    Await.until("the core is idle", () -> pool.stats().workers().waiting() == 2);
  }

  @ParameterizedTest
  @MethodSource(Policies.ALL)
  void tasksThatWaitForEachOtherAllRunWhileWorkersExpire(AdmissionPolicy policy) throws Exception {
    int threads = 4;
    CrThreadPoolExecutor pool =
        build(upTo(threads).keepAlive(Duration.ofNanos(20_000)).idlePolicy(policy));
    long rounds = 100;
    for (long round = 0; round < rounds; round++) {
      CyclicBarrier meeting = new CyclicBarrier(threads);
      for (Future<Integer> task :
          pool.invokeAll(Collections.<Callable<Integer>>nCopies(threads, meeting::await))) {
        task.get();
      }
    }
    finish(pool);
    assertEquals(rounds * threads, pool.getCompletedTaskCount());
    assertEquals(rounds * threads, pool.getTaskCount());
    assertEquals(threads, pool.getLargestPoolSize());
  }

  @Test
  void tasksThatWaitForEachOtherAllRunWhenShutdownFollowsAtOnce() throws Exception {
    for (int round = 0; round < 150; round++) {
      CrThreadPoolExecutor pool = build(upTo(3).keepAlive(Duration.ZERO));
      pool.invokeAll(Collections.<Callable<Integer>>nCopies(3, () -> 0));
      CyclicBarrier meeting = new CyclicBarrier(3);
      List<Future<Integer>> tasks =
          Stream.generate(() -> pool.submit(() -> meeting.await())).limit(3).toList();
      finish(pool);
      assertTrue(tasks.stream().allMatch(Future::isDone));
    }
  }

  @Test
  void oneThreadAtMostRunsTasksInOrderAlthoughItKeepsExpiring() throws Exception {
    CrThreadPoolExecutor pool = build(upTo(1).keepAlive(Duration.ZERO));
    List<Integer> submitted = IntStream.range(0, 1_000).boxed().toList();
    List<Integer> ran = new ArrayList<>();
    for (int number : submitted) {
      Future<Boolean> task = pool.submit(() -> ran.add(number));
      if (number % 3 == 0) {
        task.get();
      }
    }
    finish(pool);
    assertEquals(submitted, ran);
  }

  @Test
  void racingSubmittersEachGetAThread() {
    for (int round = 0; round < 30; round++) {
      CrThreadPoolExecutor pool = build(upTo(4));
      pool.execute(() -> {});
      Race.run(4, () -> submitBlocker(pool).awaitStart());
      assertEquals(List.of(), pool.shutdownNow());
      assertEquals(4, pool.getLargestPoolSize());
    }
  }

  @Test
  void raisingTheMaximumStartsQueuedTasksAndMakesRoom() {
    CrThreadPoolExecutor pool = build(upTo(1).queueCapacity(2));
    List<Blocker> tasks = Stream.generate(() -> submitBlocker(pool)).limit(3).toList();
    pool.setMaximumPoolSize(3);
    tasks.forEach(Blocker::awaitStart);
    submitBlocker(pool);
    submitBlocker(pool);
    assertThrows(RejectedExecutionException.class, () -> submitBlocker(pool));
    assertEquals(5, pool.getTaskCount());
  }
}
