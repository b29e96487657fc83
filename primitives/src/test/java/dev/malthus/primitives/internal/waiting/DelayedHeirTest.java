package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/**
 * The bound must not depend on the woken waiter getting a processor. While it is out, running
 * threads read the clock once in a stride of grants, which is long only if grants are quick.
 */
class DelayedHeirTest {
  /** The limit that docs/fairness.md states. */
  private static final int LONGEST_STRIDE = 1023;

  private static final Duration PATIENCE = Duration.ofMillis(100);

  /** Far longer than a stride is meant to take. */
  private static final Duration SLOW_HOLD = Duration.ofMillis(1);

  private final AtomicReference<Thread> toDelay = new AtomicReference<>();
  private final Semaphore processor = new Semaphore(0);
  private final SteppedGate gate =
      new SteppedGate(AdmissionPolicy.lifo().withPatience(PATIENCE, 0), this::delayOnce);

  @Test
  void quickBargersPassADueWaiterForAtMostOneStride() {
    int late = grantsThatPassTheDueWaiter(Duration.ZERO);
    assertTrue(late <= LONGEST_STRIDE, late + " grants passed a due waiter");
  }

  @Test
  void slowBargersNeverPassADueWaiter() {
    assertEquals(0, grantsThatPassTheDueWaiter(SLOW_HOLD));
  }

  private int grantsThatPassTheDueWaiter(Duration hold) {
    Actor<Object> waiter = Actor.call("waiter", () -> gate.acquire(1, null)).awaitParked();
    long joined = System.nanoTime();
    toDelay.set(waiter.thread());
    gate.release(1);
    // On a very slow machine the waiter is already due, and is served without being woken first.
    Await.until("the waiter stalls", () -> processor.hasQueuedThreads() || waiter.isDone());

    int late = Actor.call("barger", () -> bargeUntilRefused(joined, hold)).join();
    processor.release();
    assertSame(Outcome.GRANTED, waiter.join());
    return late;
  }

  /** Counts the grants that were asked for when the waiter was certainly due. */
  private int bargeUntilRefused(long joined, Duration hold) {
    int late = 0;
    while (late <= LONGEST_STRIDE) {
      boolean due = hasPassed(PATIENCE, joined);
      if (gate.tryAcquire(1, null) == Supply.SHORT) {
        break;
      }
      late += due ? 1 : 0;
      long granted = System.nanoTime();
      Await.until("the hold ends", () -> hasPassed(hold, granted));
      gate.release(1);
    }
    return late;
  }

  private static boolean hasPassed(Duration time, long since) {
    return System.nanoTime() - since >= time.toNanos();
  }

  private void delayOnce() {
    if (toDelay.compareAndSet(Thread.currentThread(), null)) {
      processor.acquireUninterruptibly();
    }
  }
}
