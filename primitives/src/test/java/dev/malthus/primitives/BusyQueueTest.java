package dev.malthus.primitives;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Actor;
import java.util.AbstractSet;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Whatever walks through a queue ends, however fast elements come. Here one leaves and another
 * arrives for each that the walk visits, so a walk that follows the arrivals never ends.
 */
class BusyQueueTest {
  private static final int SIZE = 300;

  /** A walk may also see up to 256 elements that came after it began. */
  private static final int MOST_SEEN = SIZE + 256;

  private final CrBlockingQueue<Object> queue = new CrBlockingQueue<>();
  private int visits;

  /** An element whose every method that a walk may call is a visit. */
  private final class Visited {
    @Override
    public boolean equals(Object other) {
      return visit();
    }

    @Override
    public int hashCode() {
      return 0;
    }

    @Override
    public String toString() {
      return String.valueOf(visit());
    }
  }

  /** A walk, which calls back for each element or compares it with the probe. */
  private interface Walk {
    void over(CrBlockingQueue<Object> queue, Predicate<Object> visitor, Object probe);
  }

  private boolean visit() {
    assertTrue(++visits <= MOST_SEEN, "the walk keeps following new elements");
    queue.add(new Visited());
    queue.remove();
    return false;
  }

  private static Set<Object> setOf(Predicate<Object> members) {
    return new AbstractSet<>() {
      @Override
      public boolean contains(Object element) {
        return members.test(element);
      }

      @Override
      public Iterator<Object> iterator() {
        throw new UnsupportedOperationException();
      }

      @Override
      public int size() {
        return Integer.MAX_VALUE;
      }
    };
  }

  private static Consumer<Object> calling(Predicate<Object> visitor) {
    return element -> assertFalse(visitor.test(element));
  }

  private static Named<Walk> walk(String name, Walk walk) {
    return Named.of(name, walk);
  }

  static Stream<Named<Walk>> walks() {
    return Stream.of(
        walk("toString", (queue, visitor, probe) -> assertFalse(queue.toString().isEmpty())),
        walk("contains", (queue, visitor, probe) -> assertFalse(queue.contains(probe))),
        walk("remove", (queue, visitor, probe) -> assertFalse(queue.remove(probe))),
        walk("removeIf", (queue, visitor, probe) -> assertFalse(queue.removeIf(visitor))),
        walk("removeAll", (queue, visitor, probe) -> assertFalse(queue.removeAll(setOf(visitor)))),
        walk("retainAll", (queue, visitor, probe) -> queue.retainAll(setOf(visitor.negate()))),
        walk("forEach", (queue, visitor, probe) -> queue.forEach(calling(visitor))),
        walk("stream", (queue, visitor, probe) -> assertFalse(queue.stream().anyMatch(visitor))),
        walk(
            "spliterator",
            (queue, visitor, probe) -> queue.spliterator().forEachRemaining(calling(visitor))),
        walk(
            "iterator",
            (queue, visitor, probe) -> queue.iterator().forEachRemaining(calling(visitor))));
  }

  @ParameterizedTest
  @MethodSource("walks")
  void aWalkVisitsWhatThereWasAndEnds(Walk walk) {
    Stream.generate(Visited::new).limit(SIZE).forEach(queue::add);
    walk.over(queue, element -> visit(), new Visited());
    assertTrue(visits >= SIZE, () -> "the walk ended after " + visits);
    assertEquals(SIZE, queue.size());
  }

  @Test
  void aCopyOfABusyQueueIsInOrderAndOfBoundedLength() {
    CrBlockingQueue<Integer> numbers = new CrBlockingQueue<>(SIZE);
    IntStream.range(0, SIZE).forEach(numbers::add);
    AtomicBoolean over = new AtomicBoolean();
    Actor<?> traffic =
        Actor.run(
            "traffic",
            () -> {
              while (!over.get()) {
                numbers.put(numbers.take() + SIZE);
              }
            });
    try {
      for (int round = 0; round < 100; round++) {
        for (List<Integer> copy :
            List.of(
                new ArrayList<>(numbers),
                List.of(numbers.toArray(new Integer[0])),
                numbers.stream().toList(),
                numbers.parallelStream().toList())) {
          assertTrue(copy.size() <= MOST_SEEN, () -> "copied " + copy.size());
          assertEquals(copy.stream().sorted().distinct().toList(), copy);
        }
      }
    } finally {
      over.set(true);
    }
    traffic.join();
  }
}
