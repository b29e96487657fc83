package dev.malthus.benchmarks.contenders;

import dev.malthus.benchmarks.harness.Probe;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;

/** Mutual exclusion, in a shape that {@code synchronized} also fits. */
@FunctionalInterface
public interface Mutex {
  /** Runs the section alone, after telling the probe that the thread was admitted. */
  void run(Probe probe, Runnable section) throws InterruptedException;

  /** Adapts a lock. */
  static Mutex of(Lock lock) {
    return (probe, section) -> {
      lock.lock();
      try {
        probe.admit();
        section.run();
      } finally {
        lock.unlock();
      }
    };
  }

  /** Returns a mutex on the JVM's monitor. */
  static Mutex monitor() {
    Object monitor = new Object();
    return (probe, section) -> {
      synchronized (monitor) {
        probe.admit();
        section.run();
      }
    };
  }

  /** Returns a lock as perl builds it: a flag under a mutex, whose waiters are on a condition. */
  static Mutex onCondition(Lock guard, Condition released) {
    return new Mutex() {
      private boolean held;

      @Override
      public void run(Probe probe, Runnable section) throws InterruptedException {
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
          probe.admit();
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
