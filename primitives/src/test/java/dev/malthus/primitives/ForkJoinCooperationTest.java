package dev.malthus.primitives;

import static java.util.concurrent.TimeUnit.DAYS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Await;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** The only worker of a pool waits for something that a later task of that pool provides. */
@ParameterizedClass
@EnumSource(
    value = Turnstile.Kind.class,
    names = {"CONDITION", "QUEUE_PUT", "QUEUE_TAKE"})
class ForkJoinCooperationTest {
  @Parameter Turnstile.Kind kind;

  private ForkJoinPool pool;
  private Turnstile turnstile;
  private volatile Thread worker;

  /** Returns a task that is asleep at the turnstile, and will tell whether it got through. */
  private Future<Boolean> blockTheOnlyWorker(int maxThreads) {
    return blockTheOnlyWorker(maxThreads, ForkJoinPool.defaultForkJoinWorkerThreadFactory);
  }

  private Future<Boolean> blockTheOnlyWorker(
      int maxThreads, ForkJoinPool.ForkJoinWorkerThreadFactory factory) {
    pool = new ForkJoinPool(1, factory, null, false, 0, maxThreads, 1, null, 1, DAYS);
    turnstile = Turnstile.shut(kind, AdmissionPolicy.mostlyLifo());
    // Unlike the pool's own tasks, this one is never run by the thread that waits for its result.
    FutureTask<Boolean> task =
        new FutureTask<>(
            () -> {
              worker = Thread.currentThread();
              try {
                turnstile.enter();
                return true;
              } catch (InterruptedException e) {
                return false;
              }
            });
    pool.execute(task);
    Await.until("the worker sleeps", () -> turnstile.stats().parks() > 0);
    return task;
  }

  @AfterEach
  void stopThePool() {
    pool.shutdownNow();
    // On JDK 17 a pool that failed to start a spare miscounts, and never reports termination.
    Await.until("the worker ends", () -> !worker.isAlive());
  }

  @Test
  void anUntimedWaitLetsThePoolRunASpareWorker() throws Exception {
    Future<Boolean> blocked = blockTheOnlyWorker(2);
    pool.execute(turnstile::leave);
    assertTrue(blocked.get());
  }

  @Test
  void aPoolWithNoSpareWorkerStillLetsTheThreadWait() throws Exception {
    Future<Boolean> blocked = blockTheOnlyWorker(1);
    turnstile.leave();
    assertTrue(blocked.get());
  }

  @Test
  void aPoolThatFailsToStartASpareWorkerStillLetsTheThreadWait() throws Exception {
    Future<Boolean> blocked =
        blockTheOnlyWorker(
            2,
            owner -> {
              if (worker != null) {
                throw new OutOfMemoryError("no more threads");
              }
              return ForkJoinPool.defaultForkJoinWorkerThreadFactory.newThread(owner);
            });
    turnstile.leave();
    assertTrue(blocked.get());
  }

  @Test
  void aManagedWaitCanBeInterrupted() throws Exception {
    Future<Boolean> blocked = blockTheOnlyWorker(2);
    worker.interrupt();
    assertFalse(blocked.get());
    assertEquals(0, turnstile.stats().waiting());
  }
}
