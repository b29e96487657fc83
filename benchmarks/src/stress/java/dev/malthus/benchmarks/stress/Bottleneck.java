package dev.malthus.benchmarks.stress;

import static dev.malthus.benchmarks.stress.Checks.check;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.pools.CrBufferPool;
import dev.malthus.pools.CrResourcePool;
import dev.malthus.pools.CrThreadPoolExecutor;
import dev.malthus.pools.Lease;
import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.primitives.CrCondition;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.McscrLock;
import dev.malthus.primitives.WaitStats;
import dev.malthus.testkit.Action;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/**
 * A primitive that lets one thread through at a time. The thread that makes it has entered it.
 *
 * @param entrance waits for a turn
 * @param exit ends the turn of the thread that made it
 * @param stats describes the place where threads wait
 * @param cleanUp ends any thread that the primitive has started
 */
record Bottleneck(Entrance entrance, Action exit, Supplier<WaitStats> stats, Runnable cleanUp)
    implements AutoCloseable {
  /** A timeout that stands for none. */
  static final long FOREVER = Long.MAX_VALUE;

  enum Kind {
    MUTEX,
    CONDITION,
    SEMAPHORE,
    QUEUE_PUT,
    QUEUE_TAKE,
    RESOURCE_POOL,
    BUFFER_POOL,
    SUBMITTERS
  }

  interface Entrance {
    /** Waits for a turn, runs the visit in it and ends it; returns false after a timeout. */
    boolean pass(Action visit) throws Exception;
  }

  /** Makes a bottleneck at which each wait has the given timeout. */
  static Bottleneck entered(Kind kind, AdmissionPolicy policy, long nanos) throws Exception {
    return switch (kind) {
      case MUTEX -> {
        McscrLock lock = new McscrLock(policy);
        check(lock.tryLock(), "a new lock is free");
        yield of(() -> lock.tryLock(nanos, NANOSECONDS), lock::unlock, lock::stats);
      }
      case CONDITION -> condition(policy, nanos);
      case SEMAPHORE -> {
        CrSemaphore permits = new CrSemaphore(0, policy);
        yield of(() -> permits.tryAcquire(nanos, NANOSECONDS), permits::release, permits::stats);
      }
      case QUEUE_PUT -> {
        CrBlockingQueue<Kind> queue = new CrBlockingQueue<>(1, policy);
        queue.add(kind);
        yield of(
            () -> queue.offer(kind, nanos, NANOSECONDS),
            queue::remove,
            () -> queue.stats().producers());
      }
      case QUEUE_TAKE -> {
        CrBlockingQueue<Kind> queue = new CrBlockingQueue<>(1, policy);
        yield of(
            () -> queue.poll(nanos, NANOSECONDS) != null,
            () -> queue.add(kind),
            () -> queue.stats().consumers());
      }
      case RESOURCE_POOL -> {
        CrResourcePool<Object> pool =
            CrResourcePool.builder(Object::new).maxSize(1).policy(policy).build();
        yield lending(() -> pool.acquire(Duration.ofNanos(nanos)), () -> pool.stats().borrowers());
      }
      case BUFFER_POOL -> {
        CrBufferPool pool = CrBufferPool.heap(1, Long.BYTES, policy);
        yield lending(() -> pool.acquire(Duration.ofNanos(nanos)), () -> pool.stats().borrowers());
      }
      case SUBMITTERS -> submitters(policy, nanos);
    };
  }

  /**
   * The JDK's semaphore without a timeout, for comparison. Of its stats it has only the waiters.
   */
  static Bottleneck ofJdk() {
    Semaphore permits = new Semaphore(0);
    return of(
        () -> permits.tryAcquire(FOREVER, NANOSECONDS),
        permits::release,
        () -> new WaitStats(permits.getQueueLength(), 0, 0, 0, Duration.ZERO));
  }

  private static Bottleneck of(Callable<Boolean> enter, Action exit, Supplier<WaitStats> stats) {
    Entrance entrance =
        visit -> {
          boolean entered = enter.call();
          if (entered) {
            visit.run();
            exit.run();
          }
          return entered;
        };
    return new Bottleneck(entrance, exit, stats, () -> {});
  }

  private static Bottleneck condition(AdmissionPolicy policy, long nanos) {
    McscrLock lock = new McscrLock();
    CrCondition vacated = lock.newCondition(policy);
    AtomicBoolean occupied = new AtomicBoolean(true);
    Callable<Boolean> enter =
        () -> {
          lock.lock();
          try {
            while (occupied.getAndSet(true)) {
              if (!vacated.await(nanos, NANOSECONDS)) {
                return false;
              }
            }
            return true;
          } finally {
            lock.unlock();
          }
        };
    Action exit =
        () -> {
          lock.lock();
          try {
            occupied.set(false);
            vacated.signal();
          } finally {
            lock.unlock();
          }
        };
    return of(enter, exit, vacated::stats);
  }

  private static Bottleneck lending(Callable<Lease<?>> borrow, Supplier<WaitStats> stats)
      throws Exception {
    Entrance entrance =
        visit -> {
          try (Lease<?> unused = borrow.call()) {
            visit.run();
            return true;
          } catch (TimeoutException e) {
            return false;
          }
        };
    return new Bottleneck(entrance, borrow.call()::close, stats, () -> {});
  }

  /** The pool's only worker stays busy, so the turn is the only place in its queue. */
  private static Bottleneck submitters(AdmissionPolicy policy, long nanos) {
    CrThreadPoolExecutor executor =
        CrThreadPoolExecutor.builder()
            .maxThreads(1)
            .queueCapacity(1)
            .blockWhenFull(Duration.ofNanos(nanos))
            .submitterPolicy(policy)
            .threadFactory(Threads.PLATFORM.factory())
            .build();
    Semaphore closed = new Semaphore(0);
    executor.execute(closed::acquireUninterruptibly);
    executor.execute(() -> {});
    Callable<Boolean> enter =
        () -> {
          try {
            executor.execute(() -> {});
            return true;
          } catch (RejectedExecutionException e) {
            return false;
          }
        };
    Bottleneck queue = of(enter, executor.getQueue()::remove, () -> executor.stats().submitters());
    Runnable cleanUp =
        () -> {
          executor.shutdown();
          closed.release();
        };
    return new Bottleneck(queue.entrance, queue.exit, queue.stats, cleanUp);
  }

  @Override
  public void close() {
    cleanUp.run();
  }
}
