package dev.malthus.primitives;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.malthus.testkit.Actor;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LongWaitEventTest {
  private static final String EVENT = "dev.malthus.LongWait";

  /** Longer than the event's default threshold. */
  private static final Duration LONG_WAIT = Duration.ofMillis(30);

  @Test
  void eachLongWaitIsRecordedOnceWithItsPrimitiveAndOutcome(@TempDir Path folder) throws Exception {
    List<String> expected = new ArrayList<>();
    Set<String> primitives = new HashSet<>();
    Path file = folder.resolve("waits.jfr");
    try (Recording recording = new Recording()) {
      recording.enable(EVENT);
      recording.start();
      for (Turnstile.Kind kind : Turnstile.Kind.values()) {
        Turnstile turnstile = Turnstile.shut(kind, AdmissionPolicy.mostlyLifo());
        Actor<?> served = turnstile.lineUp(() -> {});
        Actor<?> cancelled = turnstile.lineUp(() -> {});
        Thread.sleep(LONG_WAIT.toMillis());
        cancelled.interrupt().joinFailure(InterruptedException.class);
        turnstile.leave();
        served.join();
        Object primitive = turnstile.primitive();
        String name =
            "%s@%x".formatted(primitive.getClass().getName(), System.identityHashCode(primitive));
        primitives.add(name);
        expected.add(describe(served.thread().getName(), kind.name(), name, true));
        expected.add(describe(cancelled.thread().getName(), kind.name(), name, false));
      }
      recording.stop();
      recording.dump(file);
    }
    List<String> recorded =
        RecordingFile.readAllEvents(file).stream()
            .filter(event -> event.getEventType().getName().equals(EVENT))
            .filter(event -> primitives.contains(event.getString("primitive")))
            .map(LongWaitEventTest::describe)
            .sorted()
            .toList();
    assertEquals(expected.stream().sorted().toList(), recorded);
  }

  private static String describe(RecordedEvent event) {
    return describe(
        event.getThread().getJavaName(),
        event.getString("kind"),
        event.getString("primitive"),
        event.getBoolean("granted"));
  }

  private static String describe(String thread, String kind, String primitive, boolean granted) {
    return thread + " " + kind + " " + primitive + " " + granted;
  }
}
