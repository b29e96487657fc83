package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.Engine;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

/** The two halves of a wait on a condition: for the signal, and then for the lock. */
class SignalLineTest {
  private final Rules rules = Engine.rulesOf(AdmissionPolicy.lifo());
  private final LockWord lock = new LockWord(rules);
  private final SignalLine line = new SignalLine(lock, rules, "condition");

  @Test
  void anInterruptBeforeTheSignalIsRestoredAfterAnUninterruptibleWait() {
    Actor<Boolean> waiter =
        Callers.startInterrupted(() -> line.join(Wait.Mode.UNINTERRUPTIBLE, 0).await());
    waiter.awaitParked();
    line.signal();
    assertTrue(waiter.join());
    assertEquals(0, lock.available());
  }

  @Test
  void theWaitForTheLockKeepsAnInterruptAndIsTimedByItself() {
    Actor<Boolean> waiter = Actor.call("waiter", this::awaitSignal).awaitParked();
    long start = System.nanoTime();
    signalUnderTheLock();
    LockSupport.unpark(waiter.thread());
    Await.until(
        "it waits for the lock", () -> "lock".equals(LockSupport.getBlocker(waiter.thread())));
    waiter.interrupt();
    Await.until("it has hidden the interrupt", () -> !waiter.thread().isInterrupted());
    freeTheLockWord();
    lock.signal();
    assertTrue(waiter.join());
    assertTrue(lock.site().longestNanos() > 0);
    assertTrue(lock.site().longestNanos() <= System.nanoTime() - start);
  }

  @Test
  void aSignalledWorkerDispatchesForAReleaserWithNoStackLeft() throws Exception {
    ForkJoinPool pool = new ForkJoinPool(1);
    try {
      AtomicReference<Thread> worker = new AtomicReference<>();
      Future<Boolean> done =
          pool.submit(
              () -> {
                worker.set(Thread.currentThread());
                return awaitSignal();
              });
      Await.until("it has joined the line", () -> line.waiting() == 1);
      Await.parked(worker.get());
      signalUnderTheLock();
      freeTheLockWord();
      LockSupport.unpark(lock.dispatcher().eldestThread);
      Await.until("it has the lock", done::isDone);
      assertFalse(done.get());
      assertEquals(0, lock.available());
    } finally {
      pool.shutdownNow();
    }
  }

  /** Returns whether the thread is interrupted afterwards. */
  private boolean awaitSignal() {
    assertSame(Outcome.GRANTED, line.join(Wait.Mode.UNINTERRUPTIBLE, 0).await());
    return Thread.interrupted();
  }

  private void signalUnderTheLock() {
    assertSame(Outcome.GRANTED, lock.tryAcquire(1, null));
    line.signal();
  }

  private void freeTheLockWord() {
    lock.advance();
  }
}
