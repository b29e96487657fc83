package dev.malthus.primitives;

import static dev.malthus.primitives.Misuse.assertRefused;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Action;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.lang.management.ManagementFactory;
import java.lang.management.ThreadInfo;
import java.lang.management.ThreadMXBean;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the mutex offers beyond the {@link Lock} interface. */
class McscrLockTest {
  private final McscrLock lock = new McscrLock();

  @Test
  void inspectionFollowsTheOwnerAndItsHolds() throws Exception {
    assertFalse(lock.isLocked());
    assertTrue(lock.toString().endsWith("[Unlocked, waiting=0]"), lock::toString);
    assertEquals(2, Locked.call(lock, () -> Locked.call(lock, lock::getHoldCount)));
    Callable<List<Object>> view =
        () -> List.of(lock.isLocked(), lock.isHeldByCurrentThread(), lock.getHoldCount());
    assertEquals(List.of(true, true, 1), Locked.call(lock, view));
    assertEquals(
        List.of(true, false, 0), Locked.call(lock, () -> Actor.call("stranger", view).join()));
    assertEquals(List.of(false, false, 0), view.call());
  }

  @Test
  void inspectionFollowsTheLine() {
    Actor.run("holder", lock::lock).join();
    assertFalse(lock.hasQueuedThreads());
    Actor<?> first = Actor.run("first", lock::lockInterruptibly).awaitParked();
    Actor<?> second = Actor.run("second", lock::lockInterruptibly).awaitParked();
    assertTrue(lock.hasQueuedThreads());
    assertTrue(lock.hasQueuedThread(first.thread()));
    assertFalse(lock.hasQueuedThread(Thread.currentThread()));
    assertTrue(lock.toString().endsWith("[Locked by thread holder, waiting=2]"), lock::toString);

    first.interrupt().joinFailure(InterruptedException.class);
    assertFalse(lock.hasQueuedThread(first.thread()));
    assertEquals(1, lock.getQueueLength());
    second.interrupt().joinFailure(InterruptedException.class);
    assertFalse(lock.hasQueuedThreads());
  }

  @Test
  void misuseIsExplained() {
    Actor.run("holder", lock::lock).join();
    assertRefused(
        IllegalMonitorStateException.class,
        lock::unlock,
        "unlock",
        Thread.currentThread().getName(),
        "holder");
    assertRefused(NullPointerException.class, () -> lock.hasQueuedThread(null), "thread");
    assertRefused(NullPointerException.class, () -> lock.tryLock(1, null), "unit");
    assertRefused(NullPointerException.class, () -> lock.hasWaiters(null), "condition");
    assertThrows(IllegalMonitorStateException.class, () -> lock.hasWaiters(lock.newCondition()));
    for (Lock other : List.of(new McscrLock(), new ReentrantLock())) {
      assertRefused(
          IllegalArgumentException.class,
          () -> lock.getWaitQueueLength(other.newCondition()),
          "another lock");
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"MOSTLY_LIFO", "FIFO"})
  void theJvmSeesADeadlockAndWhoOwnsWhat(PolicyUnderTest under) {
    McscrLock left = new McscrLock(under.policy);
    McscrLock right = new McscrLock(under.policy);
    Actor<?> one = holdThenWant("one", left, right);
    Actor<?> two = holdThenWant("two", right, left);
    Await.until("both wait", () -> left.hasQueuedThreads() && right.hasQueuedThreads());
    long[] ids = {one.awaitParked().thread().getId(), two.awaitParked().thread().getId()};

    ThreadMXBean threads = ManagementFactory.getThreadMXBean();
    assertArrayEquals(ids, Arrays.stream(threads.findDeadlockedThreads()).sorted().toArray());
    ThreadInfo dump = threads.getThreadInfo(ids, false, true)[0];
    assertEquals("two", dump.getLockOwnerName());
    assertEquals(McscrLock.class.getName(), dump.getLockInfo().getClassName());
    assertEquals(System.identityHashCode(right), dump.getLockInfo().getIdentityHashCode());
    assertEquals(1, dump.getLockedSynchronizers().length);
    assertEquals(
        System.identityHashCode(left), dump.getLockedSynchronizers()[0].getIdentityHashCode());

    one.interrupt().joinFailure(InterruptedException.class);
    two.join();
  }

  private static Actor<?> holdThenWant(String name, McscrLock held, McscrLock wanted) {
    Action want =
        () -> {
          Await.until("the other lock is held", wanted::isLocked);
          wanted.lockInterruptibly();
          wanted.unlock();
        };
    return Actor.run(name, () -> Locked.run(held, want));
  }
}
