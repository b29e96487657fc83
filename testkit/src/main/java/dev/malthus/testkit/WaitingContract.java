package dev.malthus.testkit;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

/**
 * What every blocking operation owes its waiters: interrupts, timeouts and spurious unparks behave
 * as in {@code java.util.concurrent}, and no race among them loses or doubles a grant.
 *
 * <p>The suite sees a primitive as one {@link Token} that threads take and give back. The system
 * property {@code malthus.testkit.rounds} lengthens the races of this and the other suites.
 */
public abstract class WaitingContract {
  /** Something that one thread has at a time: a lock, a sole permit, element or free slot. */
  public interface Token {
    /**
     * Waits for the token.
     *
     * @throws InterruptedException if the thread is interrupted
     */
    void take() throws InterruptedException;

    /**
     * Takes the token if that needs no waiting.
     *
     * @return whether it was taken
     */
    boolean tryTake();

    /**
     * Waits for the token for a limited time.
     *
     * @param timeout how long to wait
     * @param unit the unit of the timeout
     * @return whether it was taken
     * @throws InterruptedException if the thread is interrupted
     */
    boolean tryTake(long timeout, TimeUnit unit) throws InterruptedException;

    /** Gives the token back. Only the thread that took it calls this. */
    void give();
  }

  /** Creates the suite. */
  protected WaitingContract() {}

  /** {@return a free token, backed by a new instance of the primitive under test} */
  protected abstract Token newToken();

  private Token takenToken() {
    Token token = newToken();
    assertTrue(token.tryTake());
    return token;
  }

  private static void take(Token token, boolean timed) throws InterruptedException {
    if (timed) {
      assertTrue(token.tryTake(Long.MAX_VALUE, DAYS), "an endless timeout expired");
    } else {
      token.take();
    }
  }

  private static Actor<?> parkedWaiter(Token token, boolean timed) {
    Action visit =
        () -> {
          take(token, timed);
          token.give();
        };
    return Actor.run(timed ? "timed waiter" : "waiter", visit).awaitParked();
  }

  private static void assertExactlyOneToken(Token token) {
    assertTrue(token.tryTake(), "the token was lost");
    assertFalse(Actor.call("rival", token::tryTake).join(), "the token was doubled");
    token.give();
  }

  @Test
  void aFreeTokenIsTakenWhateverTheTimeout() throws Exception {
    Token token = newToken();
    for (long timeout : new long[] {Long.MIN_VALUE, -1, 0, 1, Long.MAX_VALUE}) {
      assertTrue(token.tryTake(timeout, NANOSECONDS), "timeout " + timeout);
      token.give();
    }
    assertExactlyOneToken(token);
  }

  @Test
  void zeroAndNegativeTimeoutsDoNotWait() {
    Token token = takenToken();
    for (long timeout : new long[] {Long.MIN_VALUE, Long.MIN_VALUE + 1, -1, 0}) {
      assertFalse(Actor.call("timeout " + timeout, () -> token.tryTake(timeout, DAYS)).join());
      assertFalse(Actor.call(timeout + " ns", () -> token.tryTake(timeout, NANOSECONDS)).join());
    }
    token.give();
    assertExactlyOneToken(token);
  }

  @Test
  void aNullUnitIsRefusedAndTakesNothing() {
    Token token = newToken();
    assertThrows(NullPointerException.class, () -> token.tryTake(1, Nulls.of()));
    assertExactlyOneToken(token);
  }

  @Test
  void everyWaiterIsServedAfterOneRelease() {
    Token token = takenToken();
    List<Actor<?>> waiters = new ArrayList<>();
    for (int count = 0; count < 8; count++) {
      waiters.add(parkedWaiter(token, count % 2 == 0));
    }
    token.give();
    waiters.forEach(Actor::join);
    assertExactlyOneToken(token);
  }

  @Test
  void anEarlierInterruptIsThrownAndClearedEvenIfTheTokenIsFree() {
    Token token = newToken();
    Interrupts.assertThrownOnEntry(token::take);
    Interrupts.assertThrownOnEntry(() -> token.tryTake(1, DAYS));
    Interrupts.assertThrownOnEntry(() -> token.tryTake(0, DAYS));
    assertExactlyOneToken(token);
  }

  @Test
  void tryingAndGivingIgnoreAndKeepAnInterrupt() {
    Token token = newToken();
    Thread.currentThread().interrupt();
    assertTrue(token.tryTake());
    token.give();
    assertTrue(Thread.interrupted());
  }

  @Test
  void anInterruptDuringTheWaitIsThrownAndCleared() {
    Token token = takenToken();
    for (boolean timed : new boolean[] {false, true}) {
      Actor.run("waiter", () -> Interrupts.assertThrownAndCleared(() -> take(token, timed)))
          .awaitParked()
          .interrupt()
          .join();
    }
    token.give();
    assertExactlyOneToken(token);
  }

  @Test
  void aThreadThatOverridesIsInterruptedStillWaitsForItsGrant() throws Exception {
    for (boolean timed : new boolean[] {false, true}) {
      Token token = takenToken();
      Action visit =
          () -> {
            take(token, timed);
            token.give();
          };
      Interrupts.assertClaimIgnored(visit, token::give);
      assertExactlyOneToken(token);
    }
  }

  @Test
  void cancellingAnySubsetOfWaitersStrandsNoOther() {
    int size = 4;
    for (int subset = 1; subset < 1 << size; subset++) {
      Token token = takenToken();
      List<Actor<?>> cancelled = new ArrayList<>();
      List<Actor<?>> staying = new ArrayList<>();
      for (int place = 0; place < size; place++) {
        ((subset >> place) % 2 == 1 ? cancelled : staying).add(parkedWaiter(token, false));
      }
      cancelled.forEach(Actor::interrupt);
      cancelled.forEach(waiter -> waiter.joinFailure(InterruptedException.class));
      token.give();
      staying.forEach(Actor::join);
      assertExactlyOneToken(token);
    }
  }

  @Test
  void spuriousUnparksGrantNothing() {
    Token token = takenToken();
    Actor<?> untimed = parkedWaiter(token, false);
    Actor<?> timed = parkedWaiter(token, true);
    for (int count = 0; count < 5; count++) {
      Interrupts.unparkSpuriously(untimed);
      Interrupts.unparkSpuriously(timed);
    }
    token.give();
    untimed.join();
    timed.join();
    assertExactlyOneToken(token);
  }

  @Test
  void aTimeoutRunsItsFullLengthDespiteSpuriousUnparks() {
    Token token = takenToken();
    Interrupts.assertTimesOutInFull(() -> token.tryTake(Rounds.BRIEF_NANOS, NANOSECONDS));
    token.give();
    assertExactlyOneToken(token);
  }

  @Test
  void cancelledWaitersAreNotRetainedWhileOthersWait() {
    Token token = takenToken();
    Retention gone = new Retention();
    Actor<?> earlier = parkedWaiter(token, false);
    gone.watchEnded(Actor.run("timed out", () -> assertFalse(token.tryTake(1, MILLISECONDS))));
    AtomicReference<Actor<?>> middle = new AtomicReference<>(parkedWaiter(token, false));
    Actor<?> later = parkedWaiter(token, false);
    gone.watchInterrupted(middle);
    gone.assertCollected();
    token.give();
    earlier.join();
    later.join();
  }

  @Test
  void aReleaseJustAsAWaiterArrivesIsNotMissed() throws Exception {
    Token token = newToken();
    Rounds.sweep(
        (variant, offsetNanos) -> {
          token.take();
          Starter starter = new Starter();
          Actor<?> waiter =
              Actor.run(
                  "waiter",
                  () -> {
                    starter.fire();
                    take(token, variant % 2 == 0);
                    token.give();
                  });
          starter.spinUntilAfter(offsetNanos / 2);
          token.give();
          waiter.join();
        });
    assertExactlyOneToken(token);
  }

  @Test
  void anInterruptAtTheInstantOfAGrantLosesNeither() throws Exception {
    Token token = newToken();
    Rounds.sweep(
        (variant, offsetNanos) -> {
          token.take();
          Interrupts.Delivery delivery = new Interrupts.Delivery();
          Action visit =
              () -> {
                if (delivery.survives(() -> take(token, variant % 8 < 4))) {
                  token.give();
                }
              };
          List<Actor<?>> others = new ArrayList<>();
          if (variant % 4 < 2) {
            others.add(parkedWaiter(token, false));
          }
          Actor<?> victim = Actor.run("victim", visit).awaitParked();
          if (others.isEmpty()) {
            others.add(parkedWaiter(token, false));
          }
          Rounds.collide(variant, offsetNanos, token::give, () -> delivery.interrupt(victim));
          victim.join();
          others.forEach(Actor::join);
          assertExactlyOneToken(token);
        });
  }

  @Test
  void aTimeoutAtTheInstantOfAGrantHasOneWinner() throws Exception {
    Token token = newToken();
    Rounds.sweep(
        (variant, offsetNanos) -> {
          token.take();
          List<Actor<?>> waiters = new ArrayList<>();
          if (variant % 2 == 0) {
            waiters.add(parkedWaiter(token, false));
          }
          Starter starter = new Starter();
          Action visit =
              () -> {
                starter.fire();
                if (token.tryTake(Rounds.RACED_NANOS, NANOSECONDS)) {
                  token.give();
                }
              };
          waiters.add(Actor.run("victim", visit));
          starter.spinUntilAfter(0);
          if (variant % 2 == 1) {
            waiters.add(parkedWaiter(token, false));
          }
          starter.spinUntilAfter(Rounds.aroundTimeout(offsetNanos));
          token.give();
          waiters.forEach(Actor::join);
          assertExactlyOneToken(token);
        });
  }

  @Test
  void underEveryKindOfWaitAtOnceHoldersExcludeEachOtherAndSeeEachOthersWrites() {
    Token token = newToken();
    long[] unsynchronized = new long[1];
    AtomicLong grants = new AtomicLong();
    AtomicInteger seeds = new AtomicInteger();
    List<Thread> threads = new CopyOnWriteArrayList<>();
    Race.run(
        6,
        () -> {
          threads.add(Thread.currentThread());
          Random random = new Random(seeds.incrementAndGet());
          long mine = 0;
          for (int count = 0; count < Rounds.OPERATIONS; count++) {
            if (takeSomehow(token, random)) {
              long seen = unsynchronized[0];
              disturb(threads, random);
              unsynchronized[0] = seen + 1;
              mine++;
              token.give();
            }
          }
          grants.addAndGet(mine);
        });
    assertEquals(grants.get(), unsynchronized[0]);
    assertExactlyOneToken(token);
  }

  private static boolean takeSomehow(Token token, Random random) {
    try {
      return switch (random.nextInt(4)) {
        case 0 -> token.tryTake();
        case 1 -> token.tryTake(random.nextInt(100), MICROSECONDS);
        default -> {
          token.take();
          yield true;
        }
      };
    } catch (InterruptedException e) {
      return false;
    }
  }

  private static void disturb(List<Thread> threads, Random random) {
    Thread target = threads.get(random.nextInt(threads.size()));
    switch (random.nextInt(32)) {
      case 0 -> target.interrupt();
      case 1 -> LockSupport.unpark(target);
      case 2 -> LockSupport.parkNanos(1); // Lets a line form even on one processor.
      default -> Thread.onSpinWait();
    }
  }
}
