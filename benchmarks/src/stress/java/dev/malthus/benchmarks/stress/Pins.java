package dev.malthus.benchmarks.stress;

import static java.util.stream.Collectors.counting;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.joining;

import dev.malthus.testkit.Action;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordedFrame;
import jdk.jfr.consumer.RecordingFile;

/** Asks the flight recorder whether a virtual thread blocked without leaving its carrier. */
final class Pins {
  private static final String PLANTED = "planted-pin";

  /** Enough to get from the JDK's parking code to its caller. */
  private static final int FRAMES_SHOWN = 12;

  private Pins() {}

  /** Fails if the action pins a carrier, however briefly, or if a planted pin goes unseen. */
  static void forbidDuring(Action action) throws Exception {
    Path file = Files.createTempFile("pins", ".jfr");
    try (Recording recording = new Recording()) {
      recording.enable("jdk.VirtualThreadPinned").withThreshold(Duration.ZERO).withStackTrace();
      recording.disable("dev.malthus.LongWait"); // On by default, and here every wait is long.
      recording.start();
      plantPin();
      action.run();
      recording.stop();
      recording.dump(file);
      List<RecordedEvent> all = RecordingFile.readAllEvents(file);
      List<RecordedEvent> real =
          all.stream().filter(pin -> !isPlanted(pin) && !isInClassLoader(pin)).toList();
      Checks.check(all.stream().anyMatch(Pins::isPlanted), "the recorder sees a planted pin");
      if (!real.isEmpty()) {
        throw new AssertionError(
            "pins by place: " + real.stream().collect(groupingBy(Pins::place, counting())));
      }
    } finally {
      Files.delete(file);
    }
  }

  private static boolean isPlanted(RecordedEvent pin) {
    return PLANTED.equals(pin.getThread().getJavaName());
  }

  /** Threads that meet while a class is first loaded pin in the JDK, whatever the class. */
  private static boolean isInClassLoader(RecordedEvent pin) {
    return place(pin).contains("java.lang.ClassLoader.loadClass");
  }

  private static String place(RecordedEvent pin) {
    return pin.getStackTrace().getFrames().stream()
        .limit(FRAMES_SHOWN)
        .map(RecordedFrame::getMethod)
        .map(method -> method.getType().getName() + "." + method.getName())
        .collect(joining("\n\tat ", "\n\n\tat ", " "));
  }

  private static void plantPin() throws InterruptedException {
    Thread thread = Threads.VIRTUAL.factory().newThread(Pinning::new);
    thread.setName(PLANTED);
    thread.start();
    thread.join();
  }

  /** Parking in a class initializer pins on every JDK, unlike parking in a monitor. */
  private static final class Pinning {
    static {
      LockSupport.parkNanos(Duration.ofMillis(1).toNanos());
    }
  }
}
