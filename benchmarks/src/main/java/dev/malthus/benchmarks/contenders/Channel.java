package dev.malthus.benchmarks.contenders;

import static dev.malthus.benchmarks.contenders.Names.ARRAY_QUEUE;
import static dev.malthus.benchmarks.contenders.Names.DISRUPTOR;
import static dev.malthus.benchmarks.contenders.Names.LINKED_QUEUE;
import static dev.malthus.benchmarks.contenders.Names.OURS;

import com.conversantmedia.util.concurrent.DisruptorBlockingQueue;
import dev.malthus.primitives.CrBlockingQueue;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;

/** The two blocking ends of a bounded queue. */
public interface Channel {
  /** Waits for room, and adds a message. */
  void put(Integer message) throws InterruptedException;

  /** Waits for a message, and removes it. */
  Integer take() throws InterruptedException;

  /** Returns a side's queue. Conversant's keeps its default spin, and rounds the capacity up. */
  static Channel named(String side, int capacity) {
    return of(
        switch (side) {
          case OURS -> new CrBlockingQueue<>(capacity);
          case LINKED_QUEUE -> new LinkedBlockingQueue<>(capacity);
          case ARRAY_QUEUE -> new ArrayBlockingQueue<>(capacity);
          case DISRUPTOR -> new DisruptorBlockingQueue<>(capacity);
          default -> throw Names.unknown(side);
        });
  }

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
  static Channel onLock(int capacity, Locks locks) {
    Lock lock = locks.lock();
    Condition notFull = locks.conditions().get();
    Condition notEmpty = locks.conditions().get();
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
