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
import java.util.Date;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/**
 * What the conditions of a reentrant {@link Lock} owe. As with the JDK's, and beyond what {@link
 * Condition} demands, a wait never ends spuriously.
 */
// The waits stand outside loops on purpose: the suite checks what ends each single one.
@SuppressWarnings({"WaitNotInLoop", "LockNotBeforeTry"})
public abstract class ConditionContract {
  /** An interruptible wait that tells whether it was signalled. */
  private interface Wait {
    boolean on(Condition condition) throws InterruptedException;
  }

  private static final Wait UNTIMED =
      condition -> {
        condition.await();
        return true;
      };

  @SuppressWarnings("JavaUtilDate") // The interface takes a Date.
  private static final List<Wait> ENDLESS_WAITS =
      List.of(
          UNTIMED,
          condition -> condition.await(Long.MAX_VALUE, DAYS),
          condition -> condition.awaitNanos(Long.MAX_VALUE) > 0,
          condition -> condition.awaitUntil(new Date(Long.MAX_VALUE)));

  @SuppressWarnings("JavaUtilDate") // The interface takes a Date.
  private static final List<Wait> EXPIRED_WAITS =
      List.of(
          condition -> condition.await(0, DAYS),
          condition -> condition.await(Long.MIN_VALUE, DAYS),
          condition -> condition.awaitNanos(0) > 0,
          condition -> condition.awaitNanos(-1) > 0,
          condition -> condition.awaitNanos(Long.MIN_VALUE) > 0,
          condition -> condition.awaitUntil(new Date(0)),
          condition -> condition.awaitUntil(new Date(Long.MIN_VALUE)));

  private Lock lock;
  private Condition condition;

  /** Creates the suite. */
  @SuppressWarnings("NullAway.Init") // The fields are set before each test.
  protected ConditionContract() {}

  /** {@return a new, free, reentrant lock} */
  protected abstract Lock newLock();

  @BeforeEach
  final void createCondition() {
    lock = newLock();
    condition = lock.newCondition();
  }

  /** Holds the lock twice, so that any wait must release and restore more than one hold. */
  private <T> T locked(Callable<T> body) throws Exception {
    lock.lock();
    lock.lock();
    try {
      return body.call();
    } finally {
      lock.unlock();
      lock.unlock();
      assertThrows(IllegalMonitorStateException.class, lock::unlock, "a hold was gained");
    }
  }

  private void runLocked(Action body) throws Exception {
    lock.lock();
    try {
      body.run();
    } finally {
      lock.unlock();
    }
  }

  /** Returns once the waiter is on the condition, and not merely waiting for the lock. */
  private Actor<Boolean> waiter(Callable<Boolean> body) throws Exception {
    Starter inside = new Starter();
    Callable<Boolean> announced =
        () -> {
          inside.fire();
          return body.call();
        };
    Actor<Boolean> waiter = Actor.call("waiter", () -> locked(announced));
    inside.spinUntilAfter(0);
    runLocked(() -> {});
    return waiter;
  }

  private Actor<Boolean> parkedWaiter(Wait wait) throws Exception {
    return waiter(() -> wait.on(condition)).awaitParked();
  }

  @Test
  void aThreadThatOverridesIsInterruptedStillWaitsForItsSignal() throws Exception {
    for (Wait wait : ENDLESS_WAITS) {
      Interrupts.assertClaimIgnored(
          () -> assertTrue(locked(() -> wait.on(condition))), () -> runLocked(condition::signal));
    }
  }

  @Test
  void everyMethodNeedsTheLock() throws Exception {
    List<Executable> calls = new ArrayList<>();
    Stream.concat(ENDLESS_WAITS.stream(), EXPIRED_WAITS.stream())
        .forEach(wait -> calls.add(() -> wait.on(condition)));
    calls.addAll(List.of(condition::awaitUninterruptibly, condition::signal, condition::signalAll));
    Action misuse =
        () -> calls.forEach(call -> assertThrows(IllegalMonitorStateException.class, call));
    misuse.run();
    runLocked(() -> Actor.run("stranger", misuse).join());

    Actor<Boolean> waiter = parkedWaiter(UNTIMED);
    misuse.run();
    runLocked(condition::signal);
    assertTrue(waiter.join(), "a refused wait took the signal");
  }

  @Test
  void nullArgumentsAreRefusedWithTheLockStillHeld() throws Exception {
    locked(() -> assertThrows(NullPointerException.class, () -> condition.await(1, Nulls.of())));
    locked(() -> assertThrows(NullPointerException.class, () -> condition.awaitUntil(Nulls.of())));
  }

  @Test
  void everyWaitReleasesAllHoldsUntilSignalledAndThenRestoresThem() throws Exception {
    for (Wait wait : ENDLESS_WAITS) {
      Actor<Boolean> waiter = parkedWaiter(wait);
      Interrupts.unparkSpuriously(waiter);
      assertTrue(LockContract.isFree(lock));
      runLocked(
          () -> {
            condition.signal();
            Interrupts.unparkSpuriously(waiter);
          });
      assertTrue(waiter.join());
    }
  }

  @Test
  void signalReleasesOneWaiterAndSignalAllTheRest() throws Exception {
    List<Actor<Boolean>> waiters = new ArrayList<>();
    for (Wait wait : ENDLESS_WAITS) {
      waiters.add(parkedWaiter(wait));
    }
    runLocked(condition::signal);
    Await.until("a waiter returns", () -> waiters.stream().anyMatch(Actor::isDone));
    List<Actor<Boolean>> rest = waiters.stream().filter(waiter -> !waiter.isDone()).toList();
    assertEquals(waiters.size() - 1, rest.size());
    rest.forEach(Interrupts::unparkSpuriously);
    runLocked(condition::signalAll);
    waiters.forEach(waiter -> assertTrue(waiter.join()));
  }

  @Test
  void signalsReachNeitherLaterWaitersNorOtherConditions() throws Exception {
    runLocked(condition::signal);
    runLocked(condition::signalAll);
    Actor<Boolean> waiter = parkedWaiter(UNTIMED);
    runLocked(lock.newCondition()::signalAll);
    Interrupts.unparkSpuriously(waiter);
    waiter.interrupt().joinFailure(InterruptedException.class);
  }

  @Test
  void zeroAndNegativeTimeoutsExpireAtOnce() throws Exception {
    for (Wait wait : EXPIRED_WAITS) {
      assertFalse(locked(() -> wait.on(condition)), "wait " + EXPIRED_WAITS.indexOf(wait));
    }
  }

  @Test
  @SuppressWarnings("JavaUtilDate") // The interface takes a Date.
  void aTimeoutRunsItsFullLengthDespiteSpuriousUnparks() throws Exception {
    Interrupts.assertTimesOutInFull(
        () -> locked(() -> condition.await(Rounds.BRIEF_NANOS, NANOSECONDS)));
    Interrupts.assertTimesOutInFull(
        () -> locked(() -> condition.awaitNanos(Rounds.BRIEF_NANOS) > 0));
    long deadline = System.currentTimeMillis() + NANOSECONDS.toMillis(Rounds.BRIEF_NANOS);
    assertFalse(locked(() -> condition.awaitUntil(new Date(deadline))));
    assertTrue(System.currentTimeMillis() >= deadline);
  }

  @Test
  void awaitNanosReturnsTheTimeThatIsLeft() throws Exception {
    long timeout = DAYS.toNanos(1);
    Actor<Boolean> waiter =
        waiter(
            () -> {
              long start = System.nanoTime();
              long spent = timeout - condition.awaitNanos(timeout);
              return spent >= Rounds.BRIEF_NANOS && spent <= System.nanoTime() - start;
            });
    waiter.awaitParked();
    NANOSECONDS.sleep(2 * Rounds.BRIEF_NANOS);
    runLocked(condition::signal);
    assertTrue(waiter.join());
  }

  @Test
  void anEarlierInterruptIsThrownAndClearedWithTheLockHeld() throws Exception {
    for (Wait wait : Stream.concat(ENDLESS_WAITS.stream(), EXPIRED_WAITS.stream()).toList()) {
      runLocked(() -> Interrupts.assertThrownOnEntry(() -> wait.on(condition)));
    }
  }

  @Test
  void anInterruptedWaiterThrowsOnlyOnceItHasTheLockAgain() throws Exception {
    for (Wait wait : ENDLESS_WAITS) {
      Actor<Boolean> waiter =
          waiter(
              () -> {
                Interrupts.assertThrownAndCleared(() -> wait.on(condition));
                return true;
              });
      runLocked(() -> Interrupts.unparkSpuriously(waiter.interrupt()));
      waiter.join();
    }
  }

  @Test
  void anInterruptAfterTheSignalIsKeptAndNotThrown() throws Exception {
    for (Wait wait : ENDLESS_WAITS) {
      Actor<Boolean> waiter = waiter(() -> wait.on(condition) && Thread.interrupted());
      runLocked(
          () -> {
            condition.signal();
            Interrupts.unparkSpuriously(waiter.interrupt());
          });
      assertTrue(waiter.join());
    }
  }

  @Test
  void awaitUninterruptiblyWaitsThroughInterruptsAndKeepsThem() throws Exception {
    Interrupts.assertDeferred(
        () -> runLocked(condition::awaitUninterruptibly), () -> runLocked(condition::signal));
  }

  @Test
  void aSignalPassesOverWaitersThatHaveLeft() throws Exception {
    Actor<Boolean> earlier = parkedWaiter(UNTIMED);
    Actor<Boolean> staying = parkedWaiter(UNTIMED);
    Actor<Boolean> later = parkedWaiter(UNTIMED);
    assertFalse(locked(() -> condition.await(1, MICROSECONDS)));
    earlier.interrupt().joinFailure(InterruptedException.class);
    later.interrupt().joinFailure(InterruptedException.class);
    runLocked(condition::signal);
    assertTrue(staying.join());
  }

  @Test
  void cancelledWaitersAreNotRetainedWhileOthersWait() throws Exception {
    Retention gone = new Retention();
    Actor<Boolean> earlier = parkedWaiter(UNTIMED);
    gone.watchEnded(waiter(() -> condition.await(1, MILLISECONDS)));
    AtomicReference<Actor<?>> middle = new AtomicReference<>(parkedWaiter(UNTIMED));
    Actor<Boolean> later = parkedWaiter(UNTIMED);
    gone.watchInterrupted(middle);
    gone.assertCollected();
    runLocked(condition::signalAll);
    earlier.join();
    later.join();
  }

  @Test
  void anInterruptAtTheInstantOfASignalLosesNeither() throws Exception {
    Rounds.sweep(
        (variant, offsetNanos) -> {
          Interrupts.Delivery delivery = new Interrupts.Delivery();
          Wait wait = ENDLESS_WAITS.get(variant / 4 % ENDLESS_WAITS.size());
          Rivals rivals =
              rivals(variant % 4 < 2, () -> delivery.survives(() -> wait.on(condition)));
          Action interrupt = () -> delivery.interrupt(rivals.victim());
          runLocked(() -> Rounds.collide(variant, offsetNanos, condition::signal, interrupt));
          assertOneWasSignalled(rivals);
        });
  }

  @Test
  void aTimeoutAtTheInstantOfASignalHasOneWinner() throws Exception {
    Rounds.sweep(
        (variant, offsetNanos) -> {
          Starter starter = new Starter();
          Rivals rivals =
              rivals(
                  variant % 2 == 0,
                  () -> {
                    starter.fire();
                    return condition.await(Rounds.RACED_NANOS, NANOSECONDS);
                  });
          starter.spinUntilAfter(Rounds.aroundTimeout(offsetNanos));
          runLocked(condition::signal);
          assertOneWasSignalled(rivals);
        });
  }

  /** A waiter whose wait is about to be cancelled, and one that only a signal releases. */
  private record Rivals(Actor<Boolean> victim, Actor<Boolean> patient) {}

  private Rivals rivals(boolean victimFirst, Callable<Boolean> victimsWait) throws Exception {
    Callable<Boolean> patientsWait = () -> UNTIMED.on(condition);
    Actor<Boolean> first = waiter(victimFirst ? victimsWait : patientsWait);
    Actor<Boolean> second = waiter(victimFirst ? patientsWait : victimsWait);
    return victimFirst ? new Rivals(first, second) : new Rivals(second, first);
  }

  private static void assertOneWasSignalled(Rivals rivals) {
    if (rivals.victim().join()) {
      // An interrupt is thrown only by a waiter that has not been signalled.
      rivals.patient().interrupt().joinFailure(InterruptedException.class);
    } else {
      rivals.patient().join();
    }
  }

  @Test
  void threadsTakingTurnsMissNoSignalAndSeeEachOthersWrites() {
    int threads = 3;
    List<Condition> turns = Stream.generate(lock::newCondition).limit(threads).toList();
    int[] moves = new int[1];
    AtomicInteger seats = new AtomicInteger();
    Race.run(
        threads,
        () -> {
          int seat = seats.getAndIncrement();
          Action move =
              () -> {
                while (moves[0] % threads != seat) {
                  turns.get(seat).await();
                }
                moves[0]++;
                turns.get(moves[0] % threads).signal();
              };
          for (int count = 0; count < Rounds.COUNT; count++) {
            runLocked(move);
          }
        });
    assertEquals(threads * Rounds.COUNT, moves[0]);
  }
}
