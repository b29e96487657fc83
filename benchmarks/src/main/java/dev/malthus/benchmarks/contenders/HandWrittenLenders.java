package dev.malthus.benchmarks.contenders;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.function.Supplier;

/** The pools that people write by hand. */
public final class HandWrittenLenders {
  private HandWrittenLenders() {}

  /** Returns no pool at all: each thread has a resource of its own. That is the limit of any. */
  public static <T> Lender<T> unshared(Supplier<T> factory) {
    ThreadLocal<T> own = ThreadLocal.withInitial(factory);
    return new Lender<>() {
      @Override
      public void lend(Use<T> use) throws Exception {
        use.accept(own.get());
      }

      @Override
      public int lent() {
        return 0;
      }
    };
  }

  /** Returns a pool on an {@code ArrayBlockingQueue}. */
  public static <T> Lender<T> onQueue(List<T> resources) {
    BlockingQueue<T> idle = new ArrayBlockingQueue<>(resources.size(), false, resources);
    return new Lender<>() {
      @Override
      public void lend(Use<T> use) throws Exception {
        T resource = idle.take();
        try {
          use.accept(resource);
        } finally {
          idle.add(resource);
        }
      }

      @Override
      public int lent() {
        return idle.remainingCapacity();
      }
    };
  }

  /** Returns a stack of resources behind a semaphore, which must have a permit for each. */
  public static <T> Lender<T> onSemaphore(List<T> resources, Permits permits) {
    Deque<T> idle = new ConcurrentLinkedDeque<>(resources);
    return new Lender<>() {
      @Override
      public void lend(Use<T> use) throws Exception {
        permits.acquire().run();
        T resource = idle.pop();
        try {
          use.accept(resource);
        } finally {
          idle.push(resource);
          permits.release().run();
        }
      }

      @Override
      public int lent() {
        return resources.size() - permits.available().getAsInt();
      }
    };
  }

  /** Returns the paper's pool: a stack of resources under a mutex, and a condition. */
  public static <T> Lender<T> onCondition(List<T> resources, Locks locks) {
    Lock lock = locks.lock();
    Condition notEmpty = locks.conditions().get();
    Deque<T> idle = new ArrayDeque<>(resources);
    return new Lender<>() {
      @Override
      public void lend(Use<T> use) throws Exception {
        T resource = take();
        try {
          use.accept(resource);
        } finally {
          giveBack(resource);
        }
      }

      private T take() throws InterruptedException {
        lock.lock();
        try {
          while (idle.isEmpty()) {
            notEmpty.await();
          }
          return idle.pop();
        } finally {
          lock.unlock();
        }
      }

      private void giveBack(T resource) {
        lock.lock();
        try {
          idle.push(resource);
          notEmpty.signal();
        } finally {
          lock.unlock();
        }
      }

      @Override
      public int lent() {
        return resources.size() - idle.size();
      }
    };
  }
}
