package dev.malthus.primitives.internal.queue;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.Engine;
import dev.malthus.primitives.internal.waiting.Outcome;
import dev.malthus.primitives.internal.waiting.Rules;
import dev.malthus.primitives.internal.waiting.Supply;
import dev.malthus.testkit.Actor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The segments that a queue keeps, and what its ends make of stale hints and holes. */
class SlotsTest {
  private static final int CAPACITY = 5 * Segment.LENGTH;

  private final Rules rules = Engine.rulesOf(AdmissionPolicy.mostlyLifo());
  private final Slots slots = new Slots();
  private final Producers producers = new Producers(rules, this, slots, CAPACITY);
  private final Consumers consumers = new Consumers(rules, this, slots);
  private final HeadLock<Integer> headLock = new HeadLock<>(this, producers, consumers);

  @Test
  void elementsThatAreRemovedBehindOneThatStaysLeaveNoSegments() {
    put(-1);
    Segment start = slots.first;
    for (int element = 0; element < 100 * Segment.LENGTH; element++) {
      put(element);
      assertTrue(remove(element));
      assertTrue(reachableFrom(start) <= 3);
    }
    assertEquals(CAPACITY - 1, producers.available());
    assertEquals(-1, consumers.tryTake());
    assertSame(Supply.SHORT, consumers.tryTake());
    assertEquals(CAPACITY, producers.available());
  }

  @Test
  void anIdleCursorKeepsNoLaterSegmentAliveAndFindsItsWayBack() {
    IntStream.range(0, CAPACITY).forEach(this::put);
    Cursor cursor = new Cursor(slots);
    IntStream.range(0, 2 * Segment.LENGTH).forEach(i -> assertEquals(i, cursor.advance()));
    IntStream.range(Segment.LENGTH, 2 * Segment.LENGTH).forEach(i -> assertTrue(remove(i)));
    headLock.clear();
    for (int element = 0; element < 100 * Segment.LENGTH; element++) {
      put(element);
      assertEquals(element, consumers.tryTake());
    }
    assertEquals(2, reachableFrom(cursor.segment));
    assertNull(cursor.advance());
    put(7);
    assertEquals(7, cursor.advance());
  }

  @Test
  void anyHintGivesTheSameAnswers() {
    Random random = new Random(1);
    List<Integer> model = new ArrayList<>();
    for (int step = 0; step < 20_000; step++) {
      for (QueueEnd end : List.of(producers, consumers)) {
        end.hints.head = random.nextInt(Segment.LENGTH + 1);
        end.hints.tail = random.nextInt(Segment.LENGTH + 1);
      }
      int choice = random.nextInt(step / 2_000 % 2 == 0 ? 7 : 4);
      if (choice >= 3 || model.isEmpty()) {
        boolean room = model.size() < CAPACITY && model.add(step);
        assertSame(room ? Outcome.GRANTED : Supply.SHORT, producers.tryPut(step));
      } else if (choice == 0) {
        assertEquals(model.remove(0), consumers.tryTake());
      } else {
        assertTrue(remove(model.remove(random.nextInt(model.size()))));
      }
      assertEquals(model.size(), consumers.size());
    }
    assertEquals(model, headLock.snapshot());
  }

  @Test
  void eachElementIsTakenOrRemovedOnceWhileHolesAreMadeInTraffic() {
    int count = 100_000;
    AtomicBoolean over = new AtomicBoolean();
    Actor<List<Integer>> remover =
        Actor.call(
            "remover",
            () -> {
              List<Integer> removed = new ArrayList<>();
              while (!over.get()) {
                Walk<Integer> walk = new Walk<>(headLock);
                for (Integer element = walk.next(); element != null; element = walk.next()) {
                  if (element % 200 != 0 && walk.remove()) {
                    removed.add(element);
                  }
                }
              }
              return removed;
            });
    List<Integer> left = new ArrayList<>();
    for (int next = 0; next < count; ) {
      if (producers.tryPut(next) == Outcome.GRANTED) {
        next++;
      } else if (consumers.tryTake() instanceof Integer taken) {
        left.add(taken);
      }
      int size = producers.size();
      assertTrue(size >= 0 && size <= CAPACITY);
    }
    over.set(true);
    List<Integer> removed = remover.join();
    headLock.drainTo(left, count);
    assertEquals(left.stream().sorted().toList(), left);
    left.addAll(removed);
    Collections.sort(left);
    assertEquals(IntStream.range(0, count).boxed().toList(), left);
  }

  private void put(int element) {
    assertSame(Outcome.GRANTED, producers.tryPut(element));
  }

  private boolean remove(int element) {
    Walk<Integer> walk = new Walk<>(headLock);
    Integer found = walk.next();
    while (found != element) {
      found = walk.next();
    }
    return walk.remove();
  }

  private static int reachableFrom(Segment start) {
    Set<Segment> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    visit(start, seen);
    return seen.size();
  }

  private static void visit(Segment segment, Set<Segment> seen) {
    if (segment != null && seen.add(segment)) {
      visit(segment.next, seen);
      visit(segment.previous, seen);
    }
  }
}
