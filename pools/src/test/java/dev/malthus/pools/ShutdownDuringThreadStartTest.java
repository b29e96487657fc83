package dev.malthus.pools;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One submitter starts a thread, another counts on it, and the pool shuts down. */
class ShutdownDuringThreadStartTest extends ExecutorFixture {
  @RegisterExtension final Warnings warnings = new Warnings();

  private final Blocker factory = new Blocker();
  private final AtomicInteger ran = new AtomicInteger();

  /** Returns a submitter who stays in the thread factory until {@link #factory} is released. */
  private Actor<?> startThread(CrThreadPoolExecutor pool, ThreadFactory later) {
    pool.setThreadFactory(
        worker -> {
          pool.setThreadFactory(later);
          factory.run();
          return new Thread(worker);
        });
    Actor<?> starter = Actor.run("starter", () -> pool.execute(ran::incrementAndGet));
    factory.awaitStart();
    return starter;
  }

  /** A pool without a core starts a thread for a task only while its queue is full. */
  private CrThreadPoolExecutor withFullQueue(int coreThreads) {
    CrBlockingQueue<Runnable> queue = new CrBlockingQueue<>(1);
    queue.add(() -> {});
    return stoppedAfterTest(new CrThreadPoolExecutor(coreThreads, 1, 1, SECONDS, queue));
  }

  private void submitAndShutDown(CrThreadPoolExecutor pool) {
    pool.execute(ran::incrementAndGet);
    pool.shutdown();
    factory.release();
  }

  @Test
  void aTaskThatCountedOnTheCancelledThreadStillRuns() throws InterruptedException {
    CrThreadPoolExecutor pool = stoppedAfterTest(CrExecutors.newFixedThreadPool(1));
    Actor<?> starter = startThread(pool, Thread::new);
    submitAndShutDown(pool);

    starter.joinFailure(RejectedExecutionException.class);
    finish(pool);
    assertEquals(1, ran.get());
  }

  @Test
  void itRunsInAPoolWithoutACoreToo() throws InterruptedException {
    CrThreadPoolExecutor pool = withFullQueue(0);
    Actor<?> starter = startThread(pool, Thread::new);
    pool.getQueue().clear();
    submitAndShutDown(pool);

    starter.joinFailure(RejectedExecutionException.class);
    finish(pool);
    assertEquals(1, ran.get());
    assertEquals(0, pool.getCorePoolSize());
  }

  @Test
  void itDoesNotWaitForABusyWorker() {
    CrThreadPoolExecutor pool = stoppedAfterTest(CrExecutors.newFixedThreadPool(2));
    submitBlocker(pool).awaitStart();
    Actor<?> starter = startThread(pool, Thread::new);
    submitAndShutDown(pool);

    starter.joinFailure(RejectedExecutionException.class);
    Await.until("the queued task runs", () -> ran.get() == 1);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  void aSlowFactoryHoldsUpNoOtherRejectedSubmitter(int coreThreads) throws InterruptedException {
    CrThreadPoolExecutor pool = withFullQueue(coreThreads);
    Blocker secondCall = new Blocker();
    Actor<?> starter =
        startThread(
            pool,
            worker -> {
              secondCall.run();
              return new Thread(worker);
            });
    pool.getQueue().clear();
    submitAndShutDown(pool);
    secondCall.awaitStart();

    Actor.run("other", () -> pool.execute(() -> {})).joinFailure(RejectedExecutionException.class);
    secondCall.release();
    starter.joinFailure(RejectedExecutionException.class);
    finish(pool);
    assertEquals(1, ran.get());
    assertEquals(coreThreads, pool.getCorePoolSize());
  }

  @Test
  void ifNoOtherThreadCanBeMadeTheHandlerStillGetsTheRejectedTask() {
    CrThreadPoolExecutor pool = stoppedAfterTest(CrExecutors.newFixedThreadPool(1));
    RuntimeException noThread = new IllegalStateException("no thread");
    Actor<?> starter =
        startThread(
            pool,
            worker -> {
              throw noThread;
            });
    submitAndShutDown(pool);

    starter.joinFailure(RejectedExecutionException.class);
    assertEquals(List.of(noThread), warnings.logged);
    assertEquals(1, pool.shutdownNow().size());
  }

  @Test
  void aCheckedExceptionFromTheFactoryLosesNeitherTheRejectionNorTheCoreSize() {
    CrThreadPoolExecutor pool = withFullQueue(0);
    IOException noThread = new IOException("as a factory in another language may throw");
    Actor<?> starter =
        startThread(
            pool,
            worker -> {
              ResourcePoolFailureTest.throwUndeclared(noThread);
              return new Thread(worker);
            });
    pool.getQueue().clear();
    submitAndShutDown(pool);

    starter.joinFailure(RejectedExecutionException.class);
    assertEquals(List.of(noThread), warnings.logged);
    assertEquals(0, pool.getCorePoolSize());
  }

  @Test
  void aLateSubmitterLeavesTheCoreSizeOfAPoolThatHasAThread() {
    AtomicReference<Runnable> onSize = new AtomicReference<>(() -> {});
    BlockingQueue<Runnable> queue =
        new LinkedBlockingQueue<>() {
          @Override
          public int size() {
            onSize.get().run();
            return super.size();
          }
        };
    CrThreadPoolExecutor pool = stoppedAfterTest(new CrThreadPoolExecutor(0, 1, 1, SECONDS, queue));
    submitBlocker(pool).awaitStart();
    pool.execute(ran::incrementAndGet);
    pool.shutdown();
    Set<Integer> coreSizes = ConcurrentHashMap.newKeySet();
    onSize.set(() -> coreSizes.add(pool.getCorePoolSize())); // Raising the core reads the size.

    assertThrows(RejectedExecutionException.class, () -> pool.execute(() -> {}));
    assertEquals(Set.of(0), coreSizes);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBuiltPoolCancelsNoThreadAndRunsBothTasks(boolean adaptive) throws InterruptedException {
    CrThreadPoolExecutor pool = build(adaptive ? upTo(1).adaptive() : upTo(1));
    Actor<?> starter = startThread(pool, Thread::new);
    Actor<?> other = Actor.run("other", () -> pool.execute(ran::incrementAndGet)).awaitParked();
    pool.shutdown();
    assertThrows(RejectedExecutionException.class, () -> pool.execute(ran::incrementAndGet));
    factory.release();

    starter.join();
    other.join();
    finish(pool);
    assertEquals(2, ran.get());
  }
}
