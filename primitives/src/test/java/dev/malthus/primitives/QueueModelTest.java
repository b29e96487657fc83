package dev.malthus.primitives;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NoSuchElementException;
import java.util.TreeMap;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.lifecycle.AddLifecycleHook;

/** The queue against a sequential model, with equal elements and iterators that outlive changes. */
@AddLifecycleHook(TryDeadline.class)
@PropertyDefaults(edgeCases = EdgeCasesMode.NONE)
class QueueModelTest {
  /** Few, so that most elements have an equal. */
  private static final int VALUES = 5;

  private static final int ITERATORS = 2;

  enum Kind {
    OFFER,
    POLL,
    TIMED_OFFER,
    TIMED_POLL,
    PUT,
    TAKE,
    ADD_ALL,
    DRAIN,
    DRAIN_TO_FAILING_TARGET,
    REMOVE,
    REMOVE_IF,
    REMOVE_ALL,
    RETAIN_ALL,
    CLEAR,
    SEARCH,
    COPY,
    NEW_ITERATOR,
    NEXT,
    ITERATOR_REMOVE,
    TAKE_BATCH,
    SET_CAPACITY,
    COMPLETE_ADDING
  }

  record Step(Kind kind, int number) {}

  @Provide
  Arbitrary<Integer> capacities() {
    return Arbitraries.of(1, 3, 17, 100, Integer.MAX_VALUE);
  }

  @Provide
  Arbitrary<List<Step>> scripts() {
    Arbitrary<Kind> frequent =
        Arbitraries.of(Kind.OFFER, Kind.ADD_ALL, Kind.POLL, Kind.NEXT, Kind.ITERATOR_REMOVE);
    return Combinators.combine(
            Arbitraries.oneOf(Arbitraries.of(Kind.class), frequent),
            Arbitraries.integers().between(0, 70))
        .as(Step::new)
        .list()
        .ofMaxSize(150)
        .withSizeDistribution(RandomDistribution.uniform());
  }

  @Property(tries = 200, seed = "1")
  void everyOperationFollowsTheModel(
      @ForAll("capacities") int capacity, @ForAll("scripts") List<Step> script)
      throws InterruptedException {
    Machine machine = new Machine(capacity);
    for (Step step : script) {
      machine.perform(step.kind, step.number);
      machine.compareSizes();
    }
    machine.perform(Kind.DRAIN, Integer.MAX_VALUE);
  }

  private static final class Machine {
    private int capacity;
    private boolean addingCompleted;
    private final CrBlockingQueue<Integer> queue;

    /** Keyed by order of insertion, which tells equal elements apart. */
    private final NavigableMap<Integer, Integer> model = new TreeMap<>();

    private final Walk[] walks = new Walk[ITERATORS];
    private int inserted;

    Machine(int capacity) {
      this.capacity = capacity;
      this.queue = new CrBlockingQueue<>(capacity);
    }

    void perform(Kind kind, int number) throws InterruptedException {
      Integer value = number % VALUES;
      List<Integer> pair = List.of(value, number / VALUES % VALUES);
      switch (kind) {
        case OFFER -> assertEquals(insert(value), queue.offer(value));
        case POLL -> assertEquals(removeFirst(), queue.poll());
        case TIMED_OFFER -> assertEquals(insert(value), queue.offer(value, number, NANOSECONDS));
        case TIMED_POLL -> assertEquals(removeFirst(), queue.poll(number, NANOSECONDS));
        case PUT -> {
          if (insert(value)) {
            queue.put(value);
          } else {
            assertThrows(IllegalStateException.class, () -> queue.add(value));
          }
        }
        case TAKE -> {
          if (model.isEmpty()) {
            assertThrows(
                NoSuchElementException.class, addingCompleted ? queue::take : queue::remove);
          } else {
            assertEquals(removeFirst(), queue.take());
          }
        }
        case ADD_ALL -> addAll(IntStream.range(0, number).mapToObj(i -> i % VALUES).toList());
        case DRAIN -> drain(number);
        case DRAIN_TO_FAILING_TARGET -> drainToTargetThatTakes(value);
        case REMOVE -> assertEquals(model.values().remove(value), queue.remove(value));
        case REMOVE_IF ->
            assertEquals(model.values().removeIf(value::equals), queue.removeIf(value::equals));
        case REMOVE_ALL -> assertEquals(model.values().removeAll(pair), queue.removeAll(pair));
        case RETAIN_ALL -> assertEquals(model.values().retainAll(pair), queue.retainAll(pair));
        case CLEAR -> {
          model.clear();
          queue.clear();
        }
        case SEARCH -> {
          assertEquals(model.containsValue(value), queue.contains(value));
          assertEquals(model.values().containsAll(pair), queue.containsAll(pair));
        }
        case TAKE_BATCH -> {
          if (addingCompleted || !model.isEmpty()) {
            List<Integer> batch = new ArrayList<>();
            Duration linger = addingCompleted ? Duration.ofDays(1) : Duration.ZERO;
            int moved = queue.takeBatch(batch, 1 + number, linger);
            assertEquals(removeFirst(1 + number), batch);
            assertEquals(batch.size(), moved);
          }
        }
        case SET_CAPACITY -> {
          capacity = 1 + number;
          queue.setCapacity(capacity);
        }
        case COMPLETE_ADDING -> {
          if (value == 0) { // Seldom, or few scripts would add much.
            addingCompleted = true;
            queue.completeAdding();
          }
        }
        case COPY -> compareContents();
        case NEW_ITERATOR -> walks[number % ITERATORS] = new Walk();
        case NEXT -> walk(number).next();
        case ITERATOR_REMOVE -> walk(number).remove();
      }
    }

    /** Reads no element but the head, because a traversal rearranges the queue's storage. */
    void compareSizes() {
      assertEquals(model.size(), queue.size());
      assertEquals(model.isEmpty(), queue.isEmpty());
      assertEquals(Math.max(0, capacity - model.size()), queue.remainingCapacity());
      assertEquals(capacity, queue.capacity());
      assertEquals(addingCompleted, queue.isAddingCompleted());
      assertEquals(addingCompleted && model.isEmpty(), queue.isCompleted());
      assertEquals(model.isEmpty() ? null : model.firstEntry().getValue(), queue.peek());
    }

    private void compareContents() {
      List<Integer> expected = List.copyOf(model.values());
      assertArrayEquals(expected.toArray(), queue.toArray());
      assertArrayEquals(expected.toArray(), queue.toArray(new Integer[0]));
      assertEquals(expected, queue.stream().toList());
      assertEquals(expected.toString(), queue.toString());
    }

    private boolean insert(Integer value) {
      boolean room = model.size() < capacity && !addingCompleted;
      if (room) {
        model.put(inserted++, value);
      }
      return room;
    }

    private Integer removeFirst() {
      return model.isEmpty() ? null : model.pollFirstEntry().getValue();
    }

    private List<Integer> removeFirst(int most) {
      List<Integer> removed = new ArrayList<>();
      while (removed.size() < most && !model.isEmpty()) {
        removed.add(removeFirst());
      }
      return removed;
    }

    private void addAll(List<Integer> values) {
      if (values.stream().allMatch(this::insert)) {
        assertEquals(!values.isEmpty(), queue.addAll(values));
      } else {
        assertThrows(IllegalStateException.class, () -> queue.addAll(values));
      }
    }

    private void drain(int most) {
      List<Integer> expected = removeFirst(most);
      List<Integer> drained = new ArrayList<>();
      assertEquals(expected.size(), queue.drainTo(drained, most));
      assertEquals(expected, drained);
    }

    private void drainToTargetThatTakes(int most) {
      CrBlockingQueue<Integer> target = new CrBlockingQueue<>(most + 1);
      List<Integer> expected = removeFirst(most + 1);
      if (model.isEmpty()) {
        assertEquals(expected.size(), queue.drainTo(target));
      } else {
        assertThrows(IllegalStateException.class, () -> queue.drainTo(target));
      }
      assertEquals(expected, List.copyOf(target));
    }

    private Walk walk(int number) {
      if (walks[number % ITERATORS] == null) {
        walks[number % ITERATORS] = new Walk();
      }
      return walks[number % ITERATORS];
    }

    /** An iterator and its model, which looks one element ahead as the JDK's queues do. */
    private final class Walk {
      private final Iterator<Integer> iterator = queue.iterator();
      private Map.Entry<Integer, Integer> upcoming = model.firstEntry();
      private Integer returnedKey;

      void next() {
        if (upcoming == null) {
          assertFalse(iterator.hasNext());
          assertThrows(NoSuchElementException.class, iterator::next);
        } else {
          assertTrue(iterator.hasNext());
          assertEquals(upcoming.getValue(), iterator.next());
          returnedKey = upcoming.getKey();
          upcoming = model.higherEntry(returnedKey);
        }
      }

      void remove() {
        if (returnedKey == null) {
          assertThrows(IllegalStateException.class, iterator::remove);
        } else {
          iterator.remove();
          model.remove(returnedKey);
          returnedKey = null;
        }
      }
    }
  }
}
