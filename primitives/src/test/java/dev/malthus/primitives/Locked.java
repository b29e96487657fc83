package dev.malthus.primitives;

import dev.malthus.testkit.Action;
import java.util.concurrent.Callable;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;

/** Runs steps of a test under a lock. */
final class Locked {
  private Locked() {}

  static <T> T call(Lock lock, Callable<T> body) throws Exception {
    lock.lock();
    try {
      return body.call();
    } finally {
      lock.unlock();
    }
  }

  static void run(Lock lock, Action body) throws Exception {
    call(
        lock,
        () -> {
          body.run();
          return null;
        });
  }

  static void signal(Lock lock, Condition condition) {
    lock.lock();
    try {
      condition.signal();
    } finally {
      lock.unlock();
    }
  }
}
