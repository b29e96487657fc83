package dev.malthus.testkit;

import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;

/** Checks that a primitive has let go of objects, by watching the collector take them. */
final class Retention {
  private final Map<String, WeakReference<Object>> watched = new HashMap<>();

  <T> T watch(String name, T object) {
    watched.put(name, new WeakReference<>(object));
    return object;
  }

  void watchEnded(Actor<?> actor) {
    actor.join();
    watch("the thread of an ended wait", actor.thread());
  }

  /** Takes the actor out of its holder, since a caller's local variable would keep it alive. */
  void watchInterrupted(AtomicReference<Actor<?>> holder) {
    Actor<?> actor = Objects.requireNonNull(holder.getAndSet(Nulls.of()));
    actor.interrupt().joinFailure(InterruptedException.class);
    watch("the thread of an interrupted wait", actor.thread());
  }

  void assertCollected() {
    Await.until(
        () -> "the collector takes " + watched.keySet(),
        () -> {
          System.gc();
          watched.values().removeIf(reference -> reference.refersTo(null));
          return watched.isEmpty();
        });
  }
}
