package dev.malthus.pools.parity;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.pools.CrBufferPool;
import dev.malthus.pools.CrResourcePool;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.CrCondition;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** Each primitive and pool as a {@link Passage}. A primitive is its own pass. */
// A passage takes a lock in one method and releases it in another.
@SuppressWarnings("LockNotBeforeTry")
final class Passages {
  private static final String ELEMENT = "element";

  private Passages() {}

  private static boolean isHeldByThisThread(Lock lock) {
    return lock instanceof McscrLock ours
        ? ours.isHeldByCurrentThread()
        : ((ReentrantLock) lock).isHeldByCurrentThread();
  }

  private static void releaseEveryHold(Lock lock) {
    while (isHeldByThisThread(lock)) {
      lock.unlock();
    }
  }

  private static Object statsOf(Lock lock) {
    return lock instanceof McscrLock ours ? ours.stats() : ((ReentrantLock) lock).getQueueLength();
  }

  private static Object statsOf(BlockingQueue<?> queue) {
    return queue instanceof CrBlockingQueue<?> ours ? ours.stats() : queue.size();
  }

  /** To enter is to hold a lock. */
  static Passage holding(Lock lock) {
    return new Primitive(
        lock::lockInterruptibly,
        lock::tryLock,
        lock::tryLock,
        lock::unlock,
        () -> statsOf(lock),
        () -> releaseEveryHold(lock));
  }

  /** To enter is to hold the only permit. */
  static Passage holding(CrSemaphore ours) {
    return new Primitive(
        ours::acquire,
        ours::tryAcquire,
        ours::tryAcquire,
        ours::release,
        () -> ours.availablePermits() + " free, " + ours.stats(),
        ours::release);
  }

  /** The same with the JDK's semaphore, which shares no interface with ours. */
  static Passage holding(Semaphore jdk) {
    return new Primitive(
        jdk::acquire,
        jdk::tryAcquire,
        jdk::tryAcquire,
        jdk::release,
        jdk::getQueueLength,
        jdk::release);
  }

  /** To enter is to fill a queue's only slot. */
  static Passage filling(BlockingQueue<String> queue) {
    return new Primitive(
        () -> queue.put(ELEMENT),
        () -> queue.offer(ELEMENT),
        (timeout, unit) -> queue.offer(ELEMENT, timeout, unit),
        queue::poll,
        () -> statsOf(queue),
        queue::poll);
  }

  /** To enter is to take a queue's only element. */
  static Passage emptying(BlockingQueue<String> queue) {
    Runnable refill = () -> queue.add(ELEMENT);
    refill.run();
    return new Primitive(
        queue::take,
        () -> queue.poll() != null,
        (timeout, unit) -> queue.poll(timeout, unit) != null,
        refill,
        () -> statsOf(queue),
        refill);
  }

  /** A passage that is made of a primitive's own methods. */
  private record Primitive(
      Take take,
      BooleanSupplier tryTake,
      TimedTake timedTake,
      Runnable give,
      Supplier<Object> stats,
      Runnable makeUp)
      implements Passage, AutoCloseable {
    interface Take {
      void run() throws InterruptedException;
    }

    interface TimedTake {
      boolean within(long timeout, TimeUnit unit) throws InterruptedException;
    }

    @Override
    public AutoCloseable enter() throws InterruptedException {
      take.run();
      return this;
    }

    @Override
    public AutoCloseable tryEnter() {
      return tryTake.getAsBoolean() ? this : null;
    }

    @Override
    public AutoCloseable tryEnter(long nanos) throws InterruptedException {
      return timedTake.within(nanos, NANOSECONDS) ? this : null;
    }

    @Override
    public void close() {
      give.run();
    }

    @Override
    public Object inspect() {
      return stats.get();
    }

    @Override
    public void makeUpForALostPass() {
      makeUp.run();
    }
  }

  /** To enter is to await a flag on a condition, and to set it. */
  static final class Monitor implements Passage, AutoCloseable {
    final Lock lock;
    final Condition vacated;

    /** Set, without allocating, if a wait on the condition ever ends without the lock. */
    volatile boolean lostItsLock;

    private boolean occupied;

    Monitor(Lock lock) {
      this.lock = lock;
      this.vacated = lock.newCondition();
    }

    @Override
    public AutoCloseable enter() throws InterruptedException {
      lock.lockInterruptibly();
      try {
        while (occupied) {
          vacated.await();
        }
        return occupy();
      } finally {
        unlockAfterWaiting();
      }
    }

    @Override
    public AutoCloseable tryEnter() {
      if (!lock.tryLock()) {
        return null;
      }
      try {
        return occupy();
      } finally {
        lock.unlock();
      }
    }

    @Override
    public AutoCloseable tryEnter(long nanos) throws InterruptedException {
      lock.lockInterruptibly();
      try {
        for (long left = nanos; occupied && left > 0; ) {
          // Fray replaces a timed wait that is called through the interface by a model of its own.
          left =
              vacated instanceof CrCondition ours
                  ? ours.awaitNanos(left)
                  : vacated.awaitNanos(left);
        }
        return occupy();
      } finally {
        unlockAfterWaiting();
      }
    }

    private AutoCloseable occupy() {
      boolean entered = !occupied;
      occupied = true;
      return entered ? this : null;
    }

    private void unlockAfterWaiting() {
      if (isHeldByThisThread(lock)) {
        lock.unlock();
      } else {
        lostItsLock = true;
      }
    }

    @Override
    public void close() {
      lock.lock();
      try {
        occupied = false;
        vacated.signal();
      } finally {
        lock.unlock();
      }
    }

    @Override
    public Object inspect() {
      return statsOf(lock);
    }

    @Override
    public void makeUpForALostPass() {
      releaseEveryHold(lock);
      close();
    }
  }

  /** To enter is to borrow a pool's only resource, and the lease is the pass. */
  record Loan(
      Untimed untimed,
      Timed timed,
      Supplier<Optional<? extends AutoCloseable>> immediate,
      Supplier<Object> stats,
      Runnable enlarge)
      implements Passage {
    interface Untimed {
      AutoCloseable acquire() throws InterruptedException;
    }

    interface Timed {
      AutoCloseable acquire(Duration timeout) throws InterruptedException, TimeoutException;
    }

    static Loan of(CrResourcePool<?> pool) {
      return new Loan(
          pool::acquire, pool::acquire, pool::tryAcquire, pool::stats, () -> pool.setMaxSize(2));
    }

    static Loan of(CrBufferPool pool) {
      return new Loan(
          pool::acquire, pool::acquire, pool::tryAcquire, pool::stats, () -> pool.setMaxSize(2));
    }

    @Override
    public AutoCloseable enter() throws InterruptedException {
      return untimed.acquire();
    }

    @Override
    public AutoCloseable tryEnter() {
      return immediate.get().orElse(null);
    }

    @Override
    public AutoCloseable tryEnter(long nanos) throws InterruptedException {
      try {
        return timed.acquire(Duration.ofNanos(nanos));
      } catch (TimeoutException refused) {
        return null;
      }
    }

    @Override
    public Object inspect() {
      return stats.get();
    }

    @Override
    public void makeUpForALostPass() {
      enlarge.run();
    }
  }
}
