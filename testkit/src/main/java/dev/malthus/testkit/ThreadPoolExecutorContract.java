package dev.malthus.testkit;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** What a fixed pool owes to code that casts it to {@link ThreadPoolExecutor}, or subclasses it. */
public abstract class ThreadPoolExecutorContract extends ExecutorServiceContract {
  /** The protected hooks of {@link ThreadPoolExecutor}, for a subclass to forward. */
  public interface Hooks {
    /**
     * Receives {@link ThreadPoolExecutor#beforeExecute}.
     *
     * @param worker the thread that will run the task
     * @param task the task
     */
    void beforeExecute(Thread worker, Runnable task);

    /**
     * Receives {@link ThreadPoolExecutor#afterExecute}.
     *
     * @param task the task
     * @param failure what it threw, or null
     */
    void afterExecute(Runnable task, @Nullable Throwable failure);

    /** Receives {@link ThreadPoolExecutor#terminated}. */
    void terminated();
  }

  /** Creates the suite. */
  protected ThreadPoolExecutorContract() {}

  @Override
  protected abstract ThreadPoolExecutor newFixedPool(int threads, ThreadFactory factory);

  /**
   * Creates a fixed pool from a subclass that overrides the three hooks.
   *
   * @param threads the number of workers
   * @param factory the source of all its threads
   * @param hooks where the subclass forwards each hook
   * @return a new pool with an unbounded queue
   */
  protected abstract ThreadPoolExecutor newHookedPool(
      int threads, ThreadFactory factory, Hooks hooks);

  @Override
  final ThreadPoolExecutor pool(int threads) {
    return closedAfterTest(newFixedPool(threads, workers));
  }

  @Test
  void aNewPoolHasAFixedPoolsSettingsAndNoThreads() {
    ThreadPoolExecutor pool = pool(3);
    assertEquals(3, pool.getCorePoolSize());
    assertEquals(3, pool.getMaximumPoolSize());
    assertEquals(0, pool.getPoolSize());
    assertEquals(0, pool.getKeepAliveTime(NANOSECONDS));
    assertFalse(pool.allowsCoreThreadTimeOut());
    assertSame(workers, pool.getThreadFactory());
    assertInstanceOf(ThreadPoolExecutor.AbortPolicy.class, pool.getRejectedExecutionHandler());
    assertEquals(Integer.MAX_VALUE, pool.getQueue().remainingCapacity());
  }

  @Test
  void badSettingsAreRefusedAndChangeNothing() {
    ThreadPoolExecutor pool = pool(2);
    assertThrows(IllegalArgumentException.class, () -> pool.setCorePoolSize(-1));
    assertThrows(IllegalArgumentException.class, () -> pool.setCorePoolSize(3));
    assertThrows(IllegalArgumentException.class, () -> pool.setMaximumPoolSize(1));
    assertThrows(IllegalArgumentException.class, () -> pool.setKeepAliveTime(-1, SECONDS));
    assertThrows(IllegalArgumentException.class, () -> pool.allowCoreThreadTimeOut(true));
    assertThrows(NullPointerException.class, () -> pool.setThreadFactory(Nulls.of()));
    assertThrows(NullPointerException.class, () -> pool.setRejectedExecutionHandler(Nulls.of()));
    assertEquals(2, pool.getCorePoolSize());
    assertEquals(2, pool.getMaximumPoolSize());
  }

  @Test
  void countersFollowTheTasks() throws Exception {
    ThreadPoolExecutor pool = pool(2);
    List<HeldTask> running = List.of(HeldTask.runningOn(pool), HeldTask.runningOn(pool));
    pool.execute(() -> {});
    assertEquals(2, pool.getActiveCount());
    assertEquals(2, pool.getPoolSize());
    assertEquals(3, pool.getTaskCount());
    assertEquals(0, pool.getCompletedTaskCount());
    pool.shutdown();
    assertTrue(pool.isTerminating());
    running.forEach(HeldTask::finish);
    awaitTermination(pool);
    assertFalse(pool.isTerminating());
    assertEquals(3, pool.getCompletedTaskCount());
    assertEquals(2, pool.getLargestPoolSize());
    assertEquals(0, pool.getPoolSize());
  }

  @Test
  void prestartedWorkersServeTasksPutStraightIntoTheQueue() throws Exception {
    ThreadPoolExecutor pool = pool(3);
    assertTrue(pool.prestartCoreThread());
    assertEquals(2, pool.prestartAllCoreThreads());
    assertFalse(pool.prestartCoreThread());
    workers.awaitAllParked();
    assertEquals(0, pool.getActiveCount());
    FutureTask<String> task = new FutureTask<>(() -> "ran");
    pool.getQueue().put(task);
    assertEquals("ran", result(task));
  }

  @Test
  void theQueueHoldsTheWaitingTasksThemselvesAndRemoveWithdrawsOne() throws Exception {
    ThreadPoolExecutor pool = pool(1);
    HeldTask held = HeldTask.runningOn(pool);
    List<String> ran = new ArrayList<>();
    List<Runnable> tasks = List.of(() -> ran.add("a"), () -> ran.add("b"), () -> ran.add("c"));
    tasks.forEach(pool::execute);
    assertEquals(tasks, List.copyOf(pool.getQueue()));
    assertTrue(pool.remove(tasks.get(1)));
    assertFalse(pool.remove(tasks.get(1)));
    assertFalse(pool.remove(held));
    held.finish();
    finish(pool);
    assertEquals(List.of("a", "c"), ran);
  }

  @Test
  void purgeDropsCancelledTasksOnly() {
    ThreadPoolExecutor pool = pool(1);
    HeldTask.runningOn(pool);
    List<Future<?>> futures =
        Stream.<Future<?>>generate(() -> pool.submit(() -> {})).limit(4).toList();
    futures.get(0).cancel(false);
    futures.get(2).cancel(false);
    pool.purge();
    assertArrayEquals(new Object[] {futures.get(1), futures.get(3)}, pool.getQueue().toArray());
  }

  @Test
  void growingThePoolStartsQueuedTasks() {
    ThreadPoolExecutor pool = pool(1);
    HeldTask.runningOn(pool);
    List<HeldTask> queued = List.of(new HeldTask(), new HeldTask());
    queued.forEach(pool::execute);
    pool.setMaximumPoolSize(3);
    pool.setCorePoolSize(3);
    queued.forEach(HeldTask::awaitStart);
    assertEquals(3, pool.getPoolSize());
  }

  @Test
  void shrinkingThePoolEndsIdleWorkersAndSparesRunningTasks() throws Exception {
    ThreadPoolExecutor pool = pool(4);
    HeldTask running = HeldTask.runningOn(pool);
    pool.prestartAllCoreThreads();
    workers.awaitAllParked();
    pool.setCorePoolSize(1);
    pool.setMaximumPoolSize(1);
    workers.awaitAlive(1);
    running.finish();
    assertEquals("ran", result(pool.submit(() -> "ran")));
    assertEquals(1, pool.getPoolSize());
  }

  @Test
  void coreThreadsTimeOutWhenAllowedAndComeBackOnDemand() throws Exception {
    ThreadPoolExecutor pool = pool(3);
    pool.prestartAllCoreThreads();
    pool.setKeepAliveTime(1, DAYS);
    pool.allowCoreThreadTimeOut(true);
    workers.awaitAllParked();
    pool.setKeepAliveTime(Rounds.BRIEF_NANOS, NANOSECONDS);
    workers.awaitAlive(0);
    assertEquals(0, pool.getPoolSize());
    assertEquals("ran", result(pool.submit(() -> "ran")));
  }

  @Test
  void aTaskSubmittedJustAsTheLastWorkerExpiresRuns() throws Exception {
    ThreadPoolExecutor pool = pool(1);
    long keepAliveNanos = 50_000;
    pool.setKeepAliveTime(keepAliveNanos, NANOSECONDS);
    pool.allowCoreThreadTimeOut(true);
    Rounds.sweep(
        (variant, offsetNanos) -> {
          long finished = result(pool.submit(System::nanoTime));
          Rounds.spinUntil(finished + keepAliveNanos + offsetNanos);
          assertEquals(variant, result(pool.submit(() -> variant)));
        });
  }

  @Test
  void aNewThreadFactoryMakesTheLaterWorkers() throws Exception {
    ThreadPoolExecutor pool = pool(1);
    WorkerFactory replacement = new WorkerFactory();
    pool.setThreadFactory(replacement);
    Thread worker = result(pool.submit(Thread::currentThread));
    assertEquals(List.of(worker), replacement.threads);
  }

  @Test
  void theHandlerReceivesTheRejectedTaskAndThePool() {
    ThreadPoolExecutor pool = pool(1);
    List<Object> received = new ArrayList<>();
    pool.setRejectedExecutionHandler((task, from) -> received.addAll(List.of(task, from)));
    pool.shutdown();
    Runnable late = new HeldTask();
    pool.execute(late);
    assertEquals(List.of(late, pool), received);
  }

  @Test
  void theLenientStockHandlersDropATaskAfterShutdownAndLeaveTheQueueAlone() {
    ThreadPoolExecutor pool = pool(1);
    HeldTask.runningOn(pool);
    Runnable queued = new HeldTask();
    pool.execute(queued);
    pool.shutdown();
    FutureTask<String> late = new FutureTask<>(() -> "ran");
    Stream.of(
            new ThreadPoolExecutor.CallerRunsPolicy(),
            new ThreadPoolExecutor.DiscardPolicy(),
            new ThreadPoolExecutor.DiscardOldestPolicy())
        .forEach(
            handler -> {
              pool.setRejectedExecutionHandler(handler);
              pool.execute(late);
            });
    assertFalse(late.isDone());
    assertEquals(List.of(queued), pool.shutdownNow());
  }

  @Test
  void hooksSurroundEachTaskAndMarkTerminationOnce() throws Exception {
    List<Object> calls = new CopyOnWriteArrayList<>();
    Hooks hooks =
        new Hooks() {
          @Override
          public void beforeExecute(Thread worker, Runnable task) {
            calls.add(Arrays.asList("before", task, worker.equals(Thread.currentThread())));
          }

          @Override
          public void afterExecute(Runnable task, @Nullable Throwable failure) {
            calls.add(Arrays.asList("after", task, failure));
          }

          @Override
          public void terminated() {
            calls.add("terminated");
          }
        };
    ThreadPoolExecutor pool = closedAfterTest(newHookedPool(1, workers, hooks));
    RuntimeException failure = new IllegalStateException("planned");
    Runnable good = () -> calls.add("ran");
    Runnable bad =
        () -> {
          throw failure;
        };
    pool.execute(good);
    pool.execute(bad);
    finish(pool);
    pool.shutdownNow();
    assertEquals(
        List.of(
            List.of("before", good, true),
            "ran",
            Arrays.asList("after", good, null),
            List.of("before", bad, true),
            List.of("after", bad, failure),
            "terminated"),
        calls);
  }
}
