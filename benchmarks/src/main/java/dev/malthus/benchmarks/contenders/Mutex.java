package dev.malthus.benchmarks.contenders;

import static dev.malthus.benchmarks.contenders.Names.LIFO_CR;
import static dev.malthus.benchmarks.contenders.Names.MONITOR;

import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;

/** Mutual exclusion, in a shape that {@code synchronized} also fits. */
@FunctionalInterface
public interface Mutex {
  /** Runs the section alone. */
  void run(Runnable section) throws InterruptedException;

  /** Returns a side's mutex. */
  static Mutex named(String side) {
    return switch (side) {
      case MONITOR -> monitor();
      case LIFO_CR -> new LifoCrLock();
      default -> of(Locks.named(side).lock());
    };
  }

  /** Adapts a lock. */
  static Mutex of(Lock lock) {
    return section -> {
      lock.lock();
      try {
        section.run();
      } finally {
        lock.unlock();
      }
    };
  }

  /** Returns a mutex on the JVM's monitor. */
  static Mutex monitor() {
    Object monitor = new Object();
    return section -> {
      synchronized (monitor) {
        section.run();
      }
    };
  }

  /** Returns a lock as perl builds it: a flag under a mutex, whose waiters are on a condition. */
  static Mutex onCondition(Locks locks) {
    Lock guard = locks.lock();
    Condition released = locks.conditions().get();
    return new Mutex() {
      private boolean held;

      @Override
      public void run(Runnable section) throws InterruptedException {
        guard.lock();
        try {
          while (held) {
            released.await();
          }
          held = true;
        } finally {
          guard.unlock();
        }
        try {
          section.run();
        } finally {
          guard.lock();
          try {
            held = false;
            released.signal();
          } finally {
            guard.unlock();
          }
        }
      }
    };
  }
}
