package dev.malthus.benchmarks.contenders;

import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;

/** The two blocking ends of a bounded queue. */
public interface Channel {
  /** Waits for room, and adds a message. */
  void put(Integer message) throws InterruptedException;

  /** Waits for a message, and removes it. */
  Integer take() throws InterruptedException;

  /** Adapts a blocking queue. */
  static Channel of(BlockingQueue<Integer> queue) {
    return new Channel() {
      @Override
      public void put(Integer message) throws InterruptedException {
        queue.put(message);
      }

      @Override
      public Integer take() throws InterruptedException {
        return queue.take();
      }
    };
  }

  /** Returns the paper's queue: a plain one under a mutex, with two conditions. */
  static Channel onLock(int capacity, Lock lock, Condition notFull, Condition notEmpty) {
    Queue<Integer> messages = new ArrayDeque<>(capacity);
    return new Channel() {
      @Override
      public void put(Integer message) throws InterruptedException {
        lock.lock();
        try {
          while (messages.size() == capacity) {
            notFull.await();
          }
          messages.add(message);
          notEmpty.signal();
        } finally {
          lock.unlock();
        }
      }

      @Override
      public Integer take() throws InterruptedException {
        lock.lock();
        try {
          while (messages.isEmpty()) {
            notEmpty.await();
          }
          notFull.signal();
          return messages.remove();
        } finally {
          lock.unlock();
        }
      }
    };
  }
}
