package dev.malthus.primitives;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Actor;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/**
 * The target of {@code drainTo} runs while other consumers are kept out, and may call the queue.
 */
class DrainTargetTest {
  private final CrBlockingQueue<String> queue = new CrBlockingQueue<>();

  private static List<String> targetThatFirst(Runnable action) {
    return new ArrayList<>() {
      @Override
      public boolean add(String element) {
        action.run();
        return super.add(element);
      }
    };
  }

  @Test
  void itCanReadAndAddWhileAConsumerWaitsForTheDrainToEnd() {
    AtomicReference<Actor<String>> consumer = new AtomicReference<>();
    List<String> target =
        targetThatFirst(
            () -> {
              consumer.set(Actor.call("consumer", queue::take).awaitParked());
              assertEquals(1, queue.stats().size());
              assertEquals("a", queue.peek());
              queue.add("b");
              assertEquals("[a, b]", queue.toString());
            });
    queue.add("a");
    assertEquals(1, queue.drainTo(target, 1));
    assertEquals("b", consumer.get().join());
    assertEquals(List.of("a"), target);
  }

  @Test
  void itCannotRemoveAndNothingIsLost() {
    queue.addAll(List.of("a", "b"));
    List<Executable> removals =
        List.of(
            queue::poll,
            queue::take,
            () -> queue.poll(1, TimeUnit.DAYS),
            queue::clear,
            () -> queue.remove("b"),
            () -> queue.drainTo(new ArrayList<>()));
    List<String> target =
        targetThatFirst(
            () -> removals.forEach(removal -> assertThrows(IllegalStateException.class, removal)));
    assertEquals(1, queue.drainTo(target, 1));
    assertEquals(List.of("a"), target);
    assertEquals("b", queue.poll());
    assertTrue(queue.isEmpty());
  }
}
