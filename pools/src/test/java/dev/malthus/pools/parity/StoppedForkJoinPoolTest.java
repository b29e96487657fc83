package dev.malthus.pools.parity;

import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.pools.parity.Passages.Monitor;
import dev.malthus.pools.parity.Place.Maker;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A task swallows the interrupt with which its pool was stopped, and then begins to wait. */
@ParameterizedClass
@EnumSource(Maker.class)
class StoppedForkJoinPoolTest {
  @Parameter Maker maker;

  private final CompletableFuture<Thread> worker = new CompletableFuture<>();

  private FutureTask<Boolean> runAfterTheStop(Callable<Boolean> wait) {
    AtomicBoolean stopped = new AtomicBoolean();
    FutureTask<Boolean> task =
        new FutureTask<>(
            () -> {
              worker.complete(Thread.currentThread());
              Await.until("the pool has been stopped", stopped::get);
              assertThrows(InterruptedException.class, new CountDownLatch(1)::await);
              return wait.call();
            });
    ForkJoinPool pool = new ForkJoinPool(1);
    pool.execute(task);
    worker.join();
    pool.shutdownNow();
    stopped.set(true);
    return task;
  }

  @ParameterizedTest
  @EnumSource(names = {"CONDITION", "QUEUE_PUT", "QUEUE_TAKE"})
  @EnabledForJreRange(min = JRE.JAVA_25)
  void anUntimedWaitThatTellsThePoolEndsAsInterrupted(Place place) throws Exception {
    Passage passage = place.open(maker);
    AutoCloseable pass = passage.enter();
    FutureTask<Boolean> task = runAfterTheStop(() -> passage.visit(false));
    Await.until("the wait ends", task::isDone);
    assertInstanceOf(
        InterruptedException.class, assertThrows(ExecutionException.class, task::get).getCause());
    pass.close();
    passage.assertIntact();
  }

  @ParameterizedTest
  @EnumSource(names = {"LOCK", "SEMAPHORE", "RESOURCE_POOL", "BUFFER_POOL"})
  void anyOtherWaitGoesOnUntilItsGrant(Place place) throws Exception {
    Passage passage = place.open(maker);
    AutoCloseable pass = passage.enter();
    AtomicBoolean began = new AtomicBoolean();
    FutureTask<Boolean> task =
        runAfterTheStop(
            () -> {
              began.set(true);
              return passage.visit(false);
            });
    Await.until("the wait begins", began::get);
    Await.parked(worker.join());
    pass.close();
    assertTrue(task.get());
  }

  @Test
  @SuppressWarnings("WaitNotInLoop") // Only the signal may end this wait.
  void anUninterruptibleAwaitGoesOnUntilItsSignal() throws Exception {
    Monitor monitor = (Monitor) Place.CONDITION.open(maker);
    AtomicBoolean began = new AtomicBoolean();
    AtomicBoolean signalled = new AtomicBoolean();
    FutureTask<Boolean> task =
        runAfterTheStop(
            () -> {
              monitor.lock.lock();
              try {
                began.set(true);
                monitor.vacated.awaitUninterruptibly();
                return signalled.get();
              } finally {
                monitor.lock.unlock();
              }
            });
    Await.until("the wait begins", began::get);
    AutoCloseable pass = monitor.enter();
    signalled.set(true);
    pass.close();
    assertTrue(Actor.call("result", task::get).join());
  }
}
