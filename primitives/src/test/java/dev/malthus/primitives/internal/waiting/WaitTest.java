package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.internal.runtime.Threads;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.util.List;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** How a wait treats interrupts and its deadline. */
class WaitTest {
  private static final long HOUR = TimeUnit.HOURS.toNanos(1);

  private final SteppedGate gate = new SteppedGate(AdmissionPolicy.lifo());

  /** A thread whose flag cannot be read without clearing it. */
  private static final class Liar extends Thread {
    Liar(Runnable task) {
      super(task);
    }

    @Override
    public boolean isInterrupted() {
      return true;
    }
  }

  @Test
  void anUninterruptibleWaitSleepsThroughAnInterruptAndRestoresIt() {
    Actor<Boolean> waiter = Callers.startInterrupted(() -> gate.acquireUninterruptibly(1, null));
    waiter.awaitParked();
    assertFalse(waiter.thread().isInterrupted());
    gate.release(1);
    assertTrue(waiter.join());
  }

  @Test
  void onlyARealInterruptEndsTheWaitOfAThreadThatOverridesItsFlag() {
    Actor<Object> served = Actor.call(Liar::new, "served", () -> gate.acquire(1, null));
    served.awaitParked();
    gate.release(1);
    assertSame(Outcome.GRANTED, served.join());
    Actor.call(Liar::new, "interrupted", () -> gate.acquire(1, null))
        .awaitParked()
        .interrupt()
        .joinFailure(InterruptedException.class);
  }

  @Test
  void aSubclassShowsInterruptsUnlessItOverridesTheFlag() {
    assertTrue(Threads.showsInterrupts(new Thread(() -> {}) {}));
    assertFalse(Threads.showsInterrupts(new Liar(() -> {})));
  }

  @Test
  void anInterruptedCallTakesNothingAndClearsTheFlag() {
    gate.release(1);
    Thread.currentThread().interrupt();
    assertThrows(InterruptedException.class, () -> gate.acquire(1, null));
    assertFalse(Thread.interrupted());
    Actor<Boolean> waiter =
        Actor.call(
            "waiter",
            () -> {
              assertThrows(InterruptedException.class, () -> gate.acquire(2, null));
              return Thread.interrupted();
            });
    assertFalse(waiter.awaitParked().interrupt().join());
    assertEquals(1, gate.units());
  }

  @Test
  void aSleepKeepsTheFlagAsItWas() {
    Wait.sleepThroughInterrupt(1);
    assertFalse(Thread.interrupted());
    Thread.currentThread().interrupt();
    Wait.sleepThroughInterrupt(1);
    assertTrue(Thread.interrupted());
  }

  @Test
  void aZeroTimeoutNeverJoinsTheLine() throws InterruptedException {
    assertSame(Outcome.TIMED_OUT, gate.acquire(1, null, 0));
    gate.close();
    assertSame(Outcome.CLOSED, gate.acquire(1, null, 0));
    assertNull(gate.site());
  }

  @ParameterizedTest
  @EnumSource
  void aDeadlineAffectsTheOrderOnlyWhereATimeoutRefusesACaller(WaitSite.Kind kind) {
    Dispatcher line = new Dispatcher(gate, gate.rules(), new WaitSite(this, kind, null));
    boolean refuses = kind != WaitSite.Kind.CONDITION && kind != WaitSite.Kind.QUEUE_TAKE;
    assertEquals(
        refuses ? HOUR : Waiter.NO_DEADLINE,
        new Wait(line, 1, null, Wait.Mode.TIMED, HOUR).waiter.timeoutNanos);
    assertEquals(
        Waiter.NO_DEADLINE,
        new Wait(line, 1, null, Wait.Mode.INTERRUPTIBLE, HOUR).waiter.timeoutNanos);
  }

  @ParameterizedTest
  @EnumSource
  void aForkJoinPoolHearsOnlyOfTheWaitsThatTheJdkWouldReport(WaitSite.Kind kind) {
    assertEquals(
        !List.of(WaitSite.Kind.LOCK, WaitSite.Kind.SEMAPHORE).contains(kind),
        new WaitSite(this, kind, null).compensatesForkJoin());
  }

  @Test
  void anUnparkReachesAForkJoinWorkerEvenIfItsStateIsUnchanged() throws Exception {
    WaitSite site = new WaitSite(this, WaitSite.Kind.QUEUE_TAKE, null);
    ForkJoinPool pool = new ForkJoinPool(1);
    AtomicReference<Thread> worker = new AtomicReference<>();
    try {
      Future<?> parked =
          pool.submit(
              () -> {
                Dispatcher line = new Dispatcher(gate, gate.rules(), site);
                Wait wait = new Wait(line, 1, null, Wait.Mode.INTERRUPTIBLE, 0);
                worker.set(Thread.currentThread());
                wait.park(Waiter.State.WAITING);
              });
      Await.until("it is about to park", () -> site.parks() == 1);
      LockSupport.unpark(worker.get());
      Await.until("the park returns", parked::isDone);
      parked.get();
      assertEquals(1, site.parks());
    } finally {
      pool.shutdownNow();
    }
  }
}
