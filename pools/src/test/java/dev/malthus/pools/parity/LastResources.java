package dev.malthus.pools.parity;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Condition;
import jdk.jfr.Recording;

/** Single calls that are made with the last of a child JVM's heap or stack. */
@SuppressWarnings("WaitNotInLoop") // The waits are meant to time out.
enum LastResources {
  /** Clearing a queue is how a service gets its memory back. */
  CLEAR_ON_A_FULL_HEAP {
    @Override
    void play() {
      CrBlockingQueue<Integer> queue = new CrBlockingQueue<>();
      queue.clear();
      queue.addAll(List.of(1, 2, 3));
      BALLAST.fillTheHeap();
      try {
        queue.clear();
      } finally {
        BALLAST.dropAll();
      }
      assertEquals(0, queue.size());
    }
  },

  /** Memory comes back bit by bit, so that it runs out at each step of the first recorded wait. */
  FIRST_RECORDED_WAIT_ON_A_FULL_HEAP {
    @Override
    void play() throws Exception {
      CrSemaphore semaphore = new CrSemaphore(0);
      TimeUnit unit = MILLISECONDS;
      try (Recording recording = new Recording()) {
        recording.start();
        assertFalse(semaphore.tryAcquire(0, unit));
        BALLAST.fillTheHeap();
        for (int step = 0; step < 40; step++) {
          BALLAST.drop(1 + step / 4);
          try {
            semaphore.tryAcquire(1, unit);
          } catch (OutOfMemoryError tooSoon) {
            // Only the wait that has memory again must work.
          }
        }
        BALLAST.dropAll();
        assertFalse(semaphore.tryAcquire(1, unit));
      }
    }
  },

  /** Releases wake nobody while a thread spins, so an overflow must not leave it counted. */
  SPIN_ON_A_FULL_STACK {
    @Override
    void play() throws Exception {
      for (Place place : List.of(Place.LOCK, Place.SEMAPHORE, Place.QUEUE_PUT, Place.QUEUE_TAKE)) {
        Passage passage = place.open(Place.Maker.MALTHUS);
        passage.assertIntact(); // Initializes the classes.
        AutoCloseable pass = passage.enter();
        ThreadFactory shallow = task -> new Thread(null, task, "", 160 << 10);
        Actor.call(shallow, "diver", () -> spinOnTheWayBack(passage)).join();
        pass.close();
        passage.assertIntact();
      }
    }
  },

  /** An await is tried at each depth on the way up from an overflow, and must wait for its lock. */
  AWAIT_ON_A_FULL_STACK {
    @Override
    void play() throws Exception {
      Place.CONDITION.open(Place.Maker.MALTHUS).assertIntact(); // Initializes the classes.
      McscrLock lock = new McscrLock();
      Condition condition = lock.newCondition();
      Actor<Boolean> waiter =
          Actor.call(
              "waiter",
              () -> {
                lock.lock();
                condition.awaitNanos(1);
                Thread self = Thread.currentThread();
                Actor.run("rival", () -> holdUntilWanted(lock, self)).awaitParked();
                return awaitAtTheGreatestDepth(condition) && lock.isHeldByCurrentThread();
              });
      assertTrue(waiter.join());
    }
  };

  private static final Ballast BALLAST = new Ballast();

  abstract void play() throws Exception;

  /** Takes a scenario's name. */
  public static void main(String[] arguments) throws Exception {
    valueOf(arguments[0]).play();
  }

  /** Returns how many levels had stack enough. Many tries at each get past the spins' debt. */
  @SuppressWarnings("InfiniteRecursion")
  private static int spinOnTheWayBack(Passage passage) throws InterruptedException {
    int levels = 0;
    try {
      levels = spinOnTheWayBack(passage);
    } catch (StackOverflowError bottom) {
      // From here the frames unwind, one by one.
    }
    boolean enough = true;
    for (int tries = 0; levels < 3 && tries < 200; tries++) {
      try {
        passage.tryEnter(1);
      } catch (StackOverflowError expected) {
        enough = false;
      }
    }
    return enough ? levels + 1 : levels;
  }

  private static void holdUntilWanted(McscrLock lock, Thread waiter) {
    lock.lock();
    try {
      Await.until("await wants its lock", () -> lock.hasQueuedThread(waiter) || !waiter.isAlive());
    } finally {
      lock.unlock();
    }
  }

  /** If an overflow costs one await its lock, the next throws IllegalMonitorStateException. */
  @SuppressWarnings("InfiniteRecursion")
  private static boolean awaitAtTheGreatestDepth(Condition condition) throws InterruptedException {
    try {
      return awaitAtTheGreatestDepth(condition);
    } catch (StackOverflowError tooDeep) {
      return condition.awaitNanos(MILLISECONDS.toNanos(20)) <= 0;
    }
  }
}
