package dev.malthus.pools;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.Semaphore;
import java.util.concurrent.locks.LockSupport;

/** Trials that need a JVM of their own. Each throws if it fails; see {@link HostileJvmTest}. */
public final class PoolTrials {
  private static final int SIZE = 2;
  private static final int OVERFLOWS = Integer.getInteger("overflows", 24);

  private static Object[] ballast;

  private PoolTrials() {}

  public static void main(String[] arguments) throws Exception {
    switch (arguments[0]) {
      case "heap" -> fullHeap();
      case "stack" -> stackOverflow();
      case "pinned" -> pinned();
      default -> throw new IllegalArgumentException(arguments[0]);
    }
  }

  private static CrResourcePool.Builder<Object> builder() {
    return CrResourcePool.builder(Object::new).maxSize(SIZE);
  }

  private static boolean isWhole(CrResourcePool<Object> pool) {
    return Workshop.borrowAll(pool).size() == SIZE;
  }

  /** Returns, discards, borrows and creates with no memory left, most of it for the first time. */
  private static void fullHeap() throws Exception {
    CrResourcePool<Object> pool = builder().validator(it -> true).build();
    Lease<Object> returned = pool.acquire();
    Lease<Object> discarded = pool.acquire();
    for (int length = 1 << 16; length > 0; length /= 2) {
      try {
        while (true) {
          Object[] more = new Object[length];
          more[0] = ballast;
          ballast = more;
        }
      } catch (OutOfMemoryError full) {
        // Smaller pieces may still fit.
      }
    }
    discarded.discard();
    returned.close();
    int failures = 0;
    for (int call = 0; call < 3; call++) {
      try (Lease<Object> first = pool.acquire();
          Lease<Object> second = pool.acquire()) {
        first.get();
        second.get();
      } catch (OutOfMemoryError expected) {
        failures++;
      }
    }
    ballast = null;
    check(failures > 0, "the heap was never full");
    check(isWhole(pool), "a slot was lost: " + pool);
  }

  /** Overflows the stack through our pool and through the JDK's, and counts the damaged pools. */
  private static void stackOverflow() throws Exception {
    int ours = 0;
    int theirs = 0;
    for (int trial = 0; trial < OVERFLOWS; trial++) {
      boolean rejects = trial % 4 == 3;
      CrResourcePool<Object> pool =
          (trial % 2 == 0 ? builder() : builder().validator(it -> !rejects)).build();
      overflow(
          trial,
          () -> {
            try (Lease<Object> lease = pool.acquire()) {
              return lease.get();
            }
          });
      ours += isWhole(pool) ? 0 : 1;

      Semaphore slots = new Semaphore(SIZE);
      Queue<Object> idle = new ConcurrentLinkedQueue<>(List.of(new Object(), new Object()));
      overflow(trial, () -> borrowFrom(slots, idle));
      theirs += slots.availablePermits() == SIZE && idle.size() == SIZE ? 0 : 1;
    }
    System.out.println(
        "Damaged pools of " + OVERFLOWS + ": ours " + ours + ", the JDK's " + theirs);
    check(ours <= theirs, "more of ours were damaged");
  }

  private static Object borrowFrom(Semaphore slots, Queue<Object> idle) throws Exception {
    slots.acquire();
    try {
      Object resource = idle.remove();
      idle.add(resource);
      return resource;
    } finally {
      slots.release();
    }
  }

  /** Starts at another depth in each trial, so that the overflow strikes at different points. */
  private static void overflow(int offset, Callable<?> borrow) throws Exception {
    if (offset > 0) {
      overflow(offset - 1, borrow);
      return;
    }
    try {
      recurse(borrow);
    } catch (StackOverflowError expected) {
      // The pool is inspected next.
    }
  }

  private static void recurse(Callable<?> borrow) throws Exception {
    if (borrow.call() != null) {
      recurse(borrow);
    }
  }

  /** On the only carrier, a pinned thread borrows again and again while an unpinned one waits. */
  private static void pinned() throws Exception {
    ExecutorService virtual =
        (ExecutorService) Executors.class.getMethod("newVirtualThreadPerTaskExecutor").invoke(null);
    Pinned.pool = builder().maxSize(1).build();
    Pinned.first = Pinned.pool.acquire();
    List<Future<?>> threads = new ArrayList<>();
    threads.add(virtual.submit(() -> Pinned.pool.acquire(Duration.ofDays(1))));
    while (Pinned.pool.stats().borrowers().parks() == 0) {
      LockSupport.parkNanos(1_000_000);
    }
    threads.add(virtual.submit(Pinned.Initializer::new));
    for (Future<?> thread : threads) {
      check(thread.get() != null, "no result");
    }
  }

  private static final class Pinned {
    static CrResourcePool<Object> pool;
    static Lease<Object> first;

    /** A class initializer pins its virtual thread on every JDK. */
    private static final class Initializer {
      static {
        try {
          first.close();
          for (int turn = 0; turn < 20; turn++) {
            try (Lease<Object> lease = pool.acquire()) {
              check(lease.get() != null && pool.stats().lent() == 1, "not lent");
              Thread.sleep(1);
            }
          }
        } catch (InterruptedException e) {
          throw new AssertionError(e);
        }
      }
    }
  }

  private static void check(boolean condition, String failure) {
    if (!condition) {
      throw new AssertionError(failure);
    }
  }
}
