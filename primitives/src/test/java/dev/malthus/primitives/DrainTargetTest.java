package dev.malthus.primitives;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** The target of {@code drainTo} runs under the consumers' mutex, and may call the queue. */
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
  void itCanReadAndAddWhileAWokenConsumerWaitsForTheMutex() {
    // A woken consumer holds the guard while it waits for the mutex. It must lose the race for the
    // element to get there, which it nearly always does; if it wins, the drain finds nothing.
    for (int round = 0; round < 20; round++) {
      Actor<String> consumer = Actor.call("consumer", queue::take).awaitParked();
      List<String> target =
          targetThatFirst(
              () -> {
                Await.until(
                    "the consumer waits for the mutex",
                    () ->
                        Stream.of(consumer.thread().getStackTrace())
                            .anyMatch(frame -> frame.getMethodName().equals("attempt")));
                assertEquals(1, queue.stats().size());
                assertEquals("a", queue.peek());
                queue.add("b");
                assertEquals("[a, b]", queue.toString());
              });
      queue.add("a");
      int moved = queue.drainTo(target, 1);
      assertEquals(moved == 1 ? "b" : "a", consumer.join());
      assertEquals(moved == 1 ? List.of("a") : List.of(), target);
    }
  }

  @Test
  void itCannotRemoveAndNothingIsLost() {
    queue.addAll(List.of("a", "b"));
    List<Executable> removals =
        List.of(
            queue::poll,
            queue::take,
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
