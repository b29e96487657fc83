package dev.malthus.pools;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What {@code getQueue()} does on a built pool whose one worker is busy. */
class ExecutorQueueViewTest extends ExecutorFixture {
  private final AtomicInteger runs = new AtomicInteger();
  private final Runnable first = runs::incrementAndGet;
  private final Runnable second = runs::incrementAndGet;

  private CrThreadPoolExecutor pool;
  private BlockingQueue<Runnable> queue;
  private Blocker busy;

  @BeforeEach
  void occupyTheWorker() {
    pool = build(upTo(1).queueCapacity(10));
    queue = pool.getQueue();
    busy = submitBlocker(pool).awaitStart();
  }

  private static List<Runnable> target(Consumer<Runnable> onAdd) {
    return new AbstractList<>() {
      @Override
      public boolean add(Runnable task) {
        onAdd.accept(task);
        return true;
      }

      @Override
      public Runnable get(int index) {
        throw new IndexOutOfBoundsException(index);
      }

      @Override
      public int size() {
        return 0;
      }
    };
  }

  /** Starts a drain whose target holds the first task until it is released, and then refuses it. */
  private Actor<?> drainThatWillFail(Blocker inTarget) {
    List<Runnable> refusing =
        target(
            task -> {
              inTarget.run();
              throw new UnsupportedOperationException();
            });
    Actor<?> drainer =
        Actor.call(
            "drainer",
            () -> assertThrows(UnsupportedOperationException.class, () -> queue.drainTo(refusing)));
    inTarget.awaitStart();
    return drainer;
  }

  @Test
  void theSizeFollowsEveryWayInAndOut() {
    for (int size = 1; size <= 5; size++) {
      pool.execute(size == 3 ? second : first);
      assertEquals(size, queue.size());
    }
    assertTrue(queue.remove(second));
    assertEquals(4, queue.size());
    assertSame(first, queue.poll());
    assertEquals(3, queue.size());
    assertEquals(2, queue.drainTo(new ArrayList<>(), 2));
    assertEquals(1, queue.size());
    assertTrue(queue.removeIf(task -> true));
    assertTrue(queue.isEmpty());
    assertNull(queue.peek());
  }

  @Test
  void everyBlockedTakerGetsATask() throws Exception {
    Actor<Runnable> one = Actor.call("one", queue::take).awaitParked();
    Actor<Runnable> other = Actor.call("other", queue::take).awaitParked();
    pool.execute(first);
    pool.execute(second);
    assertEquals(Set.of(first, second), Set.of(one.join(), other.join()));
    busy.release();
    finish(pool);
    assertEquals(0, runs.get());
  }

  @Test
  void aTimedPollTimesOutAndAnInterruptTakesNothing() throws Exception {
    assertNull(queue.poll(1, MILLISECONDS));
    pool.execute(first);
    Thread.currentThread().interrupt();
    assertThrows(InterruptedException.class, queue::take);
    assertFalse(Thread.interrupted());
    assertSame(first, queue.peek());
  }

  @Test
  void aWorkerRunsTheTaskThatADrainHeldAndThenRefused() throws Exception {
    pool.execute(first);
    Blocker inTarget = new Blocker();
    Actor<?> drainer = drainThatWillFail(inTarget);
    busy.release();
    Await.until(
        "the worker meets the held task",
        () -> LockSupport.getBlocker(busy.thread) instanceof CrBlockingQueue);
    inTarget.release();
    drainer.join();
    finish(pool);
    assertEquals(1, runs.get());
  }

  @Test
  void shutdownNowReturnsTheTaskThatADrainHeldAndThenRefused() {
    pool.execute(first);
    pool.execute(second);
    Blocker inTarget = new Blocker();
    Actor<?> drainer = drainThatWillFail(inTarget);
    Actor<List<Runnable>> stopper = Actor.call("stopper", pool::shutdownNow);
    Await.until("the worker has left", () -> pool.getPoolSize() == 0);
    inTarget.release();
    drainer.join();
    assertEquals(List.of(first, second), stopper.join());
  }

  @Test
  void shutdownNowReturnsATaskThatADrainCouldNotSubmitAgain() {
    pool.execute(first);
    Blocker inTarget = new Blocker();
    List<Runnable> resubmitting =
        target(
            task -> {
              inTarget.run();
              pool.execute(task);
            });
    Actor<Integer> drainer = Actor.call("drainer", () -> queue.drainTo(resubmitting));
    inTarget.awaitStart();
    Actor<List<Runnable>> stopper = Actor.call("stopper", pool::shutdownNow);
    Await.until("the worker has left", () -> pool.getPoolSize() == 0);
    inTarget.release();
    drainer.joinFailure(RejectedExecutionException.class);
    assertEquals(List.of(first), stopper.join());
  }

  @Test
  void aTargetThatRemovesFromTheQueueIsRefusedAndLosesNothing() {
    pool.execute(first);
    pool.execute(second);
    assertThrows(IllegalStateException.class, () -> queue.drainTo(target(task -> queue.poll())));
    assertEquals(List.of(first, second), List.copyOf(queue));
  }

  @Test
  void aDrainEndsAlthoughItsTargetSubmitsEachTaskAgain() {
    pool.execute(first);
    pool.execute(second);
    assertEquals(2, queue.drainTo(target(pool::execute)));
    assertEquals(List.of(first, second), List.copyOf(queue));
  }
}
