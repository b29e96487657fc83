package dev.malthus.testkit;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.concurrent.Callable;
import java.util.concurrent.locks.Lock;
import org.junit.jupiter.api.Test;

/**
 * What a {@link Lock} owes in order to replace {@link java.util.concurrent.locks.ReentrantLock}.
 */
@SuppressWarnings("LockNotBeforeTry") // Unbalanced and out-of-order use is what is under test.
public abstract class LockContract extends WaitingContract {
  /** Creates the suite. */
  protected LockContract() {}

  /** {@return a new, free, reentrant lock} */
  protected abstract Lock newLock();

  @Override
  protected final Token newToken() {
    Lock lock = newLock();
    return new ForwardingToken(lock::lockInterruptibly, lock::tryLock, lock::tryLock, lock::unlock);
  }

  static boolean isFree(Lock lock) {
    Callable<Boolean> probe =
        () -> {
          boolean taken = lock.tryLock();
          if (taken) {
            lock.unlock();
          }
          return taken;
        };
    return Actor.call("rival", probe).join();
  }

  private static void visit(Lock lock) {
    lock.lock();
    lock.unlock();
  }

  @Test
  void theOwnerReentersByEveryMethodAheadOfWaitersAndMustUnlockAsOften() throws Exception {
    Lock lock = newLock();
    lock.lock();
    Actor<?> waiter = Actor.run("waiter", () -> visit(lock)).awaitParked();
    lock.lock();
    lock.lockInterruptibly();
    assertTrue(lock.tryLock());
    assertTrue(lock.tryLock(0, SECONDS));
    for (int holds = 5; holds > 0; holds--) {
      assertFalse(isFree(lock));
      waiter.awaitParked();
      lock.unlock();
    }
    waiter.join();
    assertTrue(isFree(lock));
  }

  @Test
  void anInterruptedOwnerDoesNotReenterInterruptibly() {
    Lock lock = newLock();
    lock.lock();
    Interrupts.assertThrownOnEntry(lock::lockInterruptibly);
    Interrupts.assertThrownOnEntry(() -> lock.tryLock(1, DAYS));
    lock.unlock();
    assertTrue(isFree(lock));
  }

  @Test
  void onlyTheOwnerMayUnlock() {
    Lock lock = newLock();
    assertThrows(IllegalMonitorStateException.class, lock::unlock);
    lock.lock();
    Actor.run("stranger", lock::unlock).joinFailure(IllegalMonitorStateException.class);
    assertFalse(isFree(lock));
    lock.unlock();
    assertThrows(IllegalMonitorStateException.class, lock::unlock);
    assertTrue(isFree(lock));
  }

  @Test
  void aLockStaysHeldWhenItsOwnerEnds() {
    Lock lock = newLock();
    Actor.run("owner", lock::lock).join();
    assertFalse(isFree(lock));
  }

  @Test
  void lockWaitsThroughInterruptsAndKeepsThem() throws Exception {
    Lock lock = newLock();
    lock.lock();
    Interrupts.assertDeferred(() -> visit(lock), lock::unlock);
  }

  @Test
  void locksNestAndMayBeReleasedInAnyOrder() {
    Lock outer = newLock();
    Lock inner = newLock();
    long[] unsynchronized = new long[2];
    Race.run(
        4,
        () -> {
          for (int count = 0; count < Rounds.OPERATIONS; count++) {
            outer.lock();
            unsynchronized[0]++;
            inner.lock();
            outer.unlock();
            unsynchronized[1]++;
            inner.unlock();
          }
        });
    assertArrayEquals(new long[] {4L * Rounds.OPERATIONS, 4L * Rounds.OPERATIONS}, unsynchronized);
  }
}
