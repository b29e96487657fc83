package dev.malthus.testkit;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/**
 * What an {@link ExecutorService} owes in order to replace {@link
 * java.util.concurrent.Executors#newFixedThreadPool(int, ThreadFactory)}.
 */
public abstract class ExecutorServiceContract {
  final WorkerFactory workers = new WorkerFactory();
  private final List<ExecutorService> pools = new ArrayList<>();

  /** Creates the suite. */
  protected ExecutorServiceContract() {}

  /**
   * Creates the pool under test. The suite shuts it down.
   *
   * @param threads the number of workers
   * @param factory the source of all its threads
   * @return a new pool with an unbounded queue
   */
  protected abstract ExecutorService newFixedPool(int threads, ThreadFactory factory);

  ExecutorService pool(int threads) {
    return closedAfterTest(newFixedPool(threads, workers));
  }

  final <P extends ExecutorService> P closedAfterTest(P pool) {
    pools.add(pool);
    return pool;
  }

  static void awaitTermination(ExecutorService pool) throws InterruptedException {
    assertTrue(
        pool.awaitTermination(Await.DEADLINE.toNanos(), NANOSECONDS),
        () -> "did not terminate: " + pool);
  }

  static void finish(ExecutorService pool) throws InterruptedException {
    pool.shutdown();
    awaitTermination(pool);
  }

  static <T> T result(Future<T> future) throws Exception {
    return future.get(Await.DEADLINE.toNanos(), NANOSECONDS);
  }

  private static <T> Callable<T> failing(Exception failure) {
    return () -> {
      throw failure;
    };
  }

  @AfterEach
  final void noWorkerOutlivesItsPool() throws InterruptedException {
    for (ExecutorService pool : pools) {
      pool.shutdownNow();
      awaitTermination(pool);
    }
    workers.awaitAlive(0);
  }

  @Test
  void badArgumentsFailAtOnce() {
    assertThrows(IllegalArgumentException.class, () -> newFixedPool(0, workers));
    assertThrows(IllegalArgumentException.class, () -> newFixedPool(-1, workers));
    assertThrows(NullPointerException.class, () -> newFixedPool(1, Nulls.of()));
    ExecutorService pool = pool(1);
    assertThrows(NullPointerException.class, () -> pool.execute(Nulls.of()));
    assertThrows(NullPointerException.class, () -> pool.submit(Nulls.<Callable<?>>of()));
    assertThrows(NullPointerException.class, () -> pool.invokeAll(Nulls.of()));
    assertThrows(IllegalArgumentException.class, () -> pool.invokeAny(List.of()));
  }

  @Test
  void futuresGiveResultsComputedOnTheFactorysThreads() throws Exception {
    ExecutorService pool = pool(2);
    Thread worker = result(pool.submit(Thread::currentThread));
    assertTrue(workers.threads.contains(worker));
    assertEquals("given", result(pool.submit(() -> {}, "given")));
    assertNull(result(pool.submit(() -> {})));
    assertEquals(
        "A",
        result(
            CompletableFuture.supplyAsync(() -> "a", pool)
                .thenApplyAsync(text -> text.replace('a', 'A'), pool)));
  }

  @Test
  void aFutureCarriesItsTasksFailureAndTheWorkerSurvives() throws Exception {
    ExecutorService pool = pool(1);
    IOException failure = new IOException("planned");
    Future<?> future = pool.submit(failing(failure));
    assertSame(failure, assertThrows(ExecutionException.class, () -> result(future)).getCause());
    assertSame(workers.threads.get(0), result(pool.submit(Thread::currentThread)));
  }

  @Test
  void aTaskThatKillsItsWorkerIsReportedAndStrandsNoOther() throws Exception {
    ExecutorService pool = pool(1);
    HeldTask held = HeldTask.runningOn(pool);
    Error failure = new Error("planned");
    pool.execute(
        () -> {
          throw failure;
        });
    Future<String> behind = pool.submit(() -> "ran");
    held.finish();
    assertEquals("ran", result(behind));
    Await.until("the failure is reported", () -> workers.uncaught.equals(List.of(failure)));
  }

  @Test
  void anInterruptLeftByOneTaskReachesNoOtherAndCostsNoWorker() throws Exception {
    ExecutorService pool = pool(1);
    Runnable careless = () -> Thread.currentThread().interrupt();
    HeldTask held = HeldTask.runningOn(pool);
    pool.execute(careless);
    Future<Boolean> queuedBehind = pool.submit(Thread::interrupted);
    held.finish();
    assertFalse(result(queuedBehind));

    result(pool.submit(careless));
    workers.awaitAllParked();
    assertFalse(result(pool.submit(Thread::interrupted)));
    assertEquals(1, workers.threads.size());
  }

  @Test
  void anInterruptedSubmitterIsServedAndKeepsItsInterrupt() throws Exception {
    ExecutorService pool = pool(1);
    for (int task = 0; task < 3; task++) {
      Thread.currentThread().interrupt();
      Future<String> future = pool.submit(() -> "ran");
      assertTrue(Thread.interrupted());
      assertEquals("ran", result(future));
    }
  }

  @Test
  void tasksStartInTheOrderSubmitted() throws Exception {
    ExecutorService pool = pool(1);
    List<Integer> submitted = IntStream.range(0, 3000).boxed().toList();
    List<Integer> started = new ArrayList<>();
    submitted.forEach(number -> pool.execute(() -> started.add(number)));
    finish(pool);
    assertEquals(submitted, started);
  }

  @Test
  void noMoreTasksRunAtOnceThanThereAreThreads() {
    ExecutorService pool = pool(2);
    HeldTask first = HeldTask.runningOn(pool);
    HeldTask.runningOn(pool);
    HeldTask third = new HeldTask();
    pool.execute(third);
    workers.awaitAllParked();
    assertFalse(third.hasStarted());
    first.finish();
    third.awaitStart();
    assertEquals(2, workers.threads.size());
  }

  @Test
  void asManyTasksAsThreadsCanWaitForEachOther() throws Exception {
    int threads = 8;
    ExecutorService pool = pool(threads);
    CyclicBarrier together = new CyclicBarrier(threads);
    Callable<Integer> meet = together::await;
    for (int round = 0; round < Rounds.COUNT; round++) {
      for (Future<Integer> met :
          pool.invokeAll(
              Collections.nCopies(threads, meet), Await.DEADLINE.toNanos(), NANOSECONDS)) {
        assertFalse(met.isCancelled(), "a task stayed queued while a worker slept");
      }
      if (round % 2 == 0) {
        workers.awaitAllParked();
      }
    }
  }

  @Test
  void aTaskSubmittedJustAsTheWorkerGoesIdleRuns() throws Exception {
    ExecutorService pool = pool(1);
    Rounds.sweep(
        (variant, offsetNanos) -> {
          long finished = result(pool.submit(System::nanoTime));
          Rounds.spinUntil(finished + offsetNanos);
          assertEquals(variant, result(pool.submit(() -> variant)));
        });
  }

  @Test
  void eachTaskOfManySubmittersRunsExactlyOnce() throws Exception {
    ExecutorService pool = pool(4);
    AtomicIntegerArray runs = new AtomicIntegerArray(Rounds.OPERATIONS);
    Race.run(
        4,
        () ->
            IntStream.range(0, runs.length())
                .forEach(slot -> pool.execute(() -> runs.incrementAndGet(slot))));
    finish(pool);
    IntStream.range(0, runs.length()).forEach(slot -> assertEquals(4, runs.get(slot)));
  }

  @Test
  void aTaskCancelledInTheQueueNeverRuns() throws Exception {
    ExecutorService pool = pool(1);
    HeldTask held = HeldTask.runningOn(pool);
    HeldTask queued = new HeldTask();
    Future<?> future = pool.submit(queued);
    assertTrue(future.cancel(true));
    held.finish();
    finish(pool);
    assertFalse(queued.hasStarted());
    assertThrows(CancellationException.class, future::get);
  }

  @Test
  void cancellingARunningTaskInterruptsThatTaskOnly() throws Exception {
    ExecutorService pool = pool(1);
    HeldTask task = new HeldTask();
    Future<?> future = pool.submit(task);
    Future<Boolean> next = pool.submit(Thread::interrupted);
    task.awaitStart();
    assertTrue(future.cancel(true));
    task.awaitInterrupt();
    assertFalse(result(next));
  }

  @Test
  void invokeAllGivesFinishedFuturesInOrder() throws Exception {
    List<Future<Integer>> futures =
        pool(2).invokeAll(List.of(() -> 0, failing(new IOException("planned")), () -> 2));
    assertTrue(futures.stream().allMatch(Future::isDone));
    assertEquals(0, futures.get(0).get());
    assertThrows(ExecutionException.class, futures.get(1)::get);
    assertEquals(2, futures.get(2).get());
  }

  @Test
  void invocationsThatTimeOutCancelTheirTasks() throws Exception {
    ExecutorService pool = pool(1);
    List<Callable<Object>> endless =
        List.of(Executors.callable(new HeldTask()), Executors.callable(new HeldTask()));
    assertTrue(
        pool.invokeAll(endless, Rounds.BRIEF_NANOS, NANOSECONDS).stream()
            .allMatch(Future::isCancelled));
    assertThrows(
        TimeoutException.class, () -> pool.invokeAny(endless, Rounds.BRIEF_NANOS, NANOSECONDS));
    assertEquals("free", result(pool.submit(() -> "free")));
  }

  @Test
  void invokeAnyGivesASuccessAndCancelsTheRest() throws Exception {
    ExecutorService pool = pool(2);
    HeldTask slow = new HeldTask();
    Callable<String> winner =
        () -> {
          slow.awaitStart();
          return "won";
        };
    Callable<String> loser = failing(new IOException("planned"));
    assertEquals("won", pool.invokeAny(List.of(Executors.callable(slow, "slow"), loser, winner)));
    slow.awaitInterrupt();
    assertThrows(ExecutionException.class, () -> pool.invokeAny(List.of(loser, loser)));
  }

  @Test
  void shutdownRefusesNewTasksAndFinishesAcceptedOnesUndisturbed() throws Exception {
    ExecutorService pool = pool(1);
    HeldTask held = HeldTask.runningOn(pool);
    Future<Boolean> queued = pool.submit(Thread::interrupted);
    assertFalse(pool.isShutdown());
    pool.shutdown();
    pool.shutdown();
    assertTrue(pool.isShutdown());
    assertThrows(RejectedExecutionException.class, () -> pool.execute(() -> {}));
    assertFalse(pool.awaitTermination(Rounds.BRIEF_NANOS, NANOSECONDS));
    assertFalse(pool.isTerminated());
    held.finish();
    assertFalse(result(queued));
    awaitTermination(pool);
    assertTrue(pool.isTerminated());
  }

  @Test
  void shutdownEndsIdleWorkersAndWakesThoseAwaitingTermination() throws Exception {
    ExecutorService pool = pool(4);
    pool.invokeAll(Collections.nCopies(4, () -> "warm"));
    workers.awaitAllParked();
    Actor<Boolean> waiter =
        Actor.call("waiter", () -> pool.awaitTermination(Long.MAX_VALUE, DAYS)).awaitParked();
    pool.shutdown();
    assertTrue(waiter.join());
  }

  @Test
  void aTaskCanShutItsOwnPoolDown() throws Exception {
    ExecutorService pool = pool(2);
    pool.execute(pool::shutdown);
    awaitTermination(pool);
  }

  @Test
  void shutdownNowInterruptsRunningTasksAndReturnsTheOthersInOrder() throws Exception {
    ExecutorService pool = pool(1);
    HeldTask running = HeldTask.runningOn(pool);
    List<HeldTask> queued = Stream.generate(HeldTask::new).limit(5).toList();
    queued.forEach(pool::execute);
    assertEquals(queued, pool.shutdownNow());
    running.awaitInterrupt();
    awaitTermination(pool);
    assertTrue(queued.stream().noneMatch(HeldTask::hasStarted));
    assertEquals(List.of(), pool.shutdownNow());
  }

  @Test
  void aTaskThatRacesShutdownIsRunRejectedOrReturnedExactlyOnce() throws Exception {
    Rounds.sweep(
        (variant, offsetNanos) -> {
          ExecutorService pool = pool(2);
          AtomicIntegerArray fates = new AtomicIntegerArray(200);
          AtomicInteger next = new AtomicInteger();
          Action submit =
              () -> {
                for (int count = 0; count < fates.length() / 2; count++) {
                  int slot = next.getAndIncrement();
                  Runnable task = () -> fates.incrementAndGet(slot);
                  try {
                    pool.execute(task);
                  } catch (RejectedExecutionException e) {
                    task.run();
                  }
                }
              };
          Action stop =
              () -> {
                Rounds.spinUntil(System.nanoTime() + offsetNanos);
                if (variant % 2 == 0) {
                  pool.shutdown();
                } else {
                  pool.shutdownNow().forEach(Runnable::run);
                }
              };
          pool.invokeAll(Collections.nCopies(variant % 3, () -> "warm"));
          Race.run(submit, submit, stop);
          awaitTermination(pool);
          IntStream.range(0, fates.length()).forEach(slot -> assertEquals(1, fates.get(slot)));
        });
  }
}
