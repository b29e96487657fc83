package dev.malthus.testkit;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;

/** Producers, consumers and a meddler on one queue, who between them account for every element. */
final class Traffic {
  private static final int PRODUCERS = 3;
  private static final int CONSUMERS = 3;
  private static final Item END = new Item(0, Integer.MAX_VALUE);

  private record Item(int producer, int sequence) {}

  private final BlockingQueue<Item> queue;
  private final int capacity;
  private final Set<Item> departed = ConcurrentHashMap.newKeySet();

  Traffic(BlockingQueue<Item> queue, int capacity) {
    this.queue = queue;
    this.capacity = capacity;
  }

  void run() {
    Actor<?> consumers = Actor.run("consumers", () -> Race.run(CONSUMERS, this::consume));
    List<Action> others = new ArrayList<>();
    IntStream.range(0, PRODUCERS).forEach(producer -> others.add(() -> produce(producer)));
    others.add(this::meddle);
    Race.run(others);
    Race.run(CONSUMERS, () -> queue.put(END));
    consumers.join();
    assertEquals(PRODUCERS * Rounds.OPERATIONS, departed.size());
    assertEquals(capacity, queue.remainingCapacity());
  }

  private void produce(int producer) throws InterruptedException {
    for (int sequence = 0; sequence < Rounds.OPERATIONS; sequence++) {
      Item item = new Item(producer, sequence);
      if (!queue.offer(item, sequence % 3, MICROSECONDS)) {
        queue.put(item);
      }
    }
  }

  private void consume() throws InterruptedException {
    int[] next = new int[PRODUCERS];
    for (Item item = receive(); !item.equals(END); item = receive()) {
      assertInOrder(item, next);
      depart(item);
    }
  }

  private Item receive() throws InterruptedException {
    Item item = queue.poll(1, MICROSECONDS);
    return item == null ? queue.take() : item;
  }

  private void meddle() {
    for (int round = 0; round < Rounds.COUNT; round++) {
      int[] next = new int[PRODUCERS];
      for (Item item : queue) {
        assertInOrder(item, next);
        if (item.sequence() % 7 == 0 && queue.remove(item)) {
          depart(item);
        }
      }
      List<Item> drained = new ArrayList<>();
      queue.drainTo(drained, 2);
      drained.forEach(this::depart);
      int size = queue.size();
      assertTrue(size >= 0 && size <= capacity, "size " + size);
      LockSupport.parkNanos(1); // Spreads the rounds over the others' run.
    }
  }

  private static void assertInOrder(Item item, int[] next) {
    assertTrue(item.sequence() >= next[item.producer()], () -> item + " came out of order");
    next[item.producer()] = item.sequence() + 1;
  }

  private void depart(Item item) {
    assertTrue(departed.add(item), () -> item + " left twice");
  }
}
