package dev.malthus.testkit;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.concurrent.Callable;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;

/** Checks on interrupts and spurious unparks that apply to any way of waiting. */
final class Interrupts {
  /** Time for an unparked thread to run, if it has a processor; a check is weaker if it has not. */
  private static final long WAKING_NANOS = 200_000;

  /** The JDK's conditions never park a thread that claims an interrupt, but keep asking it. */
  private static final int CLAIMS_OF_A_SPIN = 1_000;

  private Interrupts() {}

  static void assertThrownOnEntry(Action wait) {
    Thread.currentThread().interrupt();
    assertThrownAndCleared(wait);
  }

  static void assertThrownAndCleared(Action wait) {
    assertThrows(InterruptedException.class, wait::run);
    assertFalse(Thread.interrupted(), "the interrupt was thrown but not cleared");
  }

  /** Unparks a waiter for no reason, and checks that it goes on waiting. */
  static void unparkSpuriously(Actor<?> waiter) {
    LockSupport.unpark(waiter.thread());
    LockSupport.parkNanos(WAKING_NANOS);
    waiter.awaitParked();
  }

  /** Checks that a wait of {@link Rounds#BRIEF_NANOS} fails, and that unparks do not shorten it. */
  static void assertTimesOutInFull(Callable<Boolean> timedWait) {
    Actor<Long> waiter =
        Actor.call(
            "timed waiter",
            () -> {
              LockSupport.unpark(Thread.currentThread());
              long start = System.nanoTime();
              assertFalse(timedWait.call(), "the wait succeeded");
              return System.nanoTime() - start;
            });
    Await.until(
        "the wait times out",
        () -> {
          LockSupport.unpark(waiter.thread());
          return waiter.isDone();
        });
    long waited = waiter.join();
    assertTrue(waited >= Rounds.BRIEF_NANOS, "timed out after only " + waited + " ns");
  }

  /** Checks that a wait goes on through interrupts until {@code grant}, and then reports them. */
  static void assertDeferred(Action wait, Action grant) throws Exception {
    Actor<Boolean> waiter =
        Actor.call(
            "uninterruptible waiter",
            () -> {
              Thread.currentThread().interrupt();
              wait.run();
              return Thread.interrupted();
            });
    unparkSpuriously(waiter.awaitParked().interrupt());
    // A waiter that left its status set would spin, since park returns at once.
    Await.until("the waiter sets the interrupt aside", () -> !waiter.thread().isInterrupted());
    waiter.awaitParked();
    grant.run();
    assertTrue(waiter.join(), "the interrupt was lost");
  }

  /**
   * Checks that a wait goes on until {@code grant}, on a thread that only claims to be interrupted.
   */
  static void assertClaimIgnored(Action wait, Action grant) throws Exception {
    AtomicInteger claims = new AtomicInteger();
    AtomicBoolean granted = new AtomicBoolean();
    ThreadFactory claimants =
        task ->
            new Thread(task) {
              @Override
              public boolean isInterrupted() {
                claims.incrementAndGet();
                return true;
              }
            };
    Actor<Boolean> waiter =
        Actor.call(
            claimants,
            "waiter",
            () -> {
              wait.run();
              return granted.get();
            });
    Await.until(
        "the thread waits",
        () ->
            waiter.isDone() || Await.isParked(waiter.thread()) || claims.get() > CLAIMS_OF_A_SPIN);
    granted.set(true);
    grant.run();
    assertTrue(waiter.join(), "the wait ended before its grant");
  }

  /** One interrupt that races a grant, and must be either thrown or left pending. */
  static final class Delivery {
    private volatile boolean sent;

    void interrupt(Actor<?> victim) {
      victim.interrupt();
      sent = true;
    }

    /** Waits as the victim, and returns whether the grant won. */
    boolean survives(Action wait) throws Exception {
      try {
        wait.run();
      } catch (InterruptedException e) {
        assertFalse(Thread.interrupted(), "the interrupt was thrown but not cleared");
        return false;
      }
      Await.until("the interrupt is sent", () -> sent);
      assertTrue(Thread.interrupted(), "the grant won, but the interrupt was lost");
      return true;
    }
  }
}
