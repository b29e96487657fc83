package dev.malthus.primitives;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Action;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the condition offers beyond the {@link Condition} interface. */
@SuppressWarnings("WaitNotInLoop") // Each test is about what ends one wait.
class CrConditionTest {
  private final List<Integer> order = new ArrayList<>();

  private List<Actor<?>> lineUp(McscrLock lock, CrCondition condition, int threads) {
    List<Actor<?>> waiters = new ArrayList<>();
    for (int count = 0; count < threads; count++) {
      int number = count;
      Action wait =
          () -> {
            condition.await();
            order.add(number);
          };
      waiters.add(Actor.run("waiter-" + number, () -> Locked.run(lock, wait)).awaitParked());
    }
    return waiters;
  }

  private List<Integer> orderOfSignals(McscrLock lock, CrCondition condition) throws Exception {
    order.clear();
    List<Actor<?>> waiters = lineUp(lock, condition, 3);
    for (int signals = 1; signals <= waiters.size(); signals++) {
      int expected = signals;
      Locked.signal(lock, condition);
      Await.until(
          "a waiter returns", () -> waiters.stream().filter(Actor::isDone).count() == expected);
    }
    waiters.forEach(Actor::join);
    return order;
  }

  @Test
  void aConditionHasItsLocksPolicyUnlessGivenItsOwn() throws Exception {
    McscrLock fifo = new McscrLock(AdmissionPolicy.fifo());
    McscrLock lifo = new McscrLock(AdmissionPolicy.lifo());
    assertEquals(List.of(0, 1, 2), orderOfSignals(fifo, fifo.newCondition()));
    assertEquals(List.of(2, 1, 0), orderOfSignals(lifo, lifo.newCondition()));
    assertEquals(List.of(2, 1, 0), orderOfSignals(fifo, fifo.newCondition(AdmissionPolicy.lifo())));
    assertEquals(List.of(0, 1, 2), orderOfSignals(lifo, lifo.newCondition(AdmissionPolicy.fifo())));
  }

  @Test
  void signalAllKeepsTheConditionsOrderUnderEitherOrderOfTheLock() throws Exception {
    for (AdmissionPolicy ofLock : List.of(AdmissionPolicy.fifo(), AdmissionPolicy.lifo())) {
      order.clear();
      McscrLock lock = new McscrLock(ofLock);
      for (AdmissionPolicy own : List.of(AdmissionPolicy.fifo(), AdmissionPolicy.lifo())) {
        CrCondition condition = lock.newCondition(own);
        List<Actor<?>> waiters = lineUp(lock, condition, 3);
        Locked.run(lock, condition::signalAll);
        waiters.forEach(Actor::join);
      }
      assertEquals(List.of(0, 1, 2, 2, 1, 0), order, ofLock::toString);
    }
  }

  @ParameterizedTest
  @EnumSource(PolicyUnderTest.class)
  void signalsMoveWaitersToTheLocksLineWithoutWakingThem(PolicyUnderTest under) throws Exception {
    McscrLock lock = new McscrLock(under.policy);
    CrCondition condition = lock.newCondition();
    List<Actor<?>> waiters = lineUp(lock, condition, 3);
    Locked.run(
        lock,
        () -> {
          assertTrue(lock.hasWaiters(condition));
          condition.signal();
          assertEquals(2, lock.getWaitQueueLength(condition));
          assertTrue(condition.toString().endsWith("[waiting=2]"), condition::toString);
          assertEquals(1, lock.getQueueLength());
          condition.signalAll();
          assertFalse(lock.hasWaiters(condition));
          waiters.forEach(waiter -> assertTrue(lock.hasQueuedThread(waiter.thread())));

          Thread.sleep(10); // No state shows that nothing is going to happen.
          assertEquals(3, condition.stats().parks() + lock.stats().parks(), "a waiter woke");
        });
    waiters.forEach(Actor::join);
  }

  @Test
  void aCancelledWaiterCountsAsWaitingForTheLockAndNotForASignal() throws Exception {
    McscrLock lock = new McscrLock();
    CrCondition condition = lock.newCondition();
    Actor<?> waiter = lineUp(lock, condition, 1).get(0);
    Locked.run(
        lock,
        () -> {
          waiter.interrupt();
          Await.until("it wants the lock back", () -> lock.hasQueuedThread(waiter.thread()));
          assertEquals(0, lock.getWaitQueueLength(condition));
        });
    waiter.joinFailure(InterruptedException.class);
  }
}
