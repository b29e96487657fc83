package dev.malthus.benchmarks.stress;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertLinesMatch;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.CrSemaphore;
import dev.malthus.testkit.Await;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One round of the soak, which uses every primitive, in JVMs that withhold something. */
class SoakTest {
  private static final int FIRST_JDK_THAT_CAN_DENY_UNSAFE = 23;

  @ParameterizedTest
  @ValueSource(strings = {"-XX:ActiveProcessorCount=1", "--limit-modules=java.base"})
  void everythingRunsSilentlyWithoutUnsafeAndWith(String option, @TempDir Path folder)
      throws Exception {
    List<String> options = new ArrayList<>(List.of(option, "-Dsoak.seconds=0", "-Dsoak.seed=1"));
    if (Runtime.version().feature() >= FIRST_JDK_THAT_CAN_DENY_UNSAFE) {
      options.add("--sun-misc-unsafe-memory-access=deny");
    }
    ChildJvm child = ChildJvm.run(folder, options, Soak.class);
    assertEquals("", child.errors());
    assertLinesMatch(
        List.of("Soak: .*", "Clean: [1-9].*"),
        child.output().lines().filter(line -> !line.endsWith(" episodes")).toList());
  }

  @Test
  void theWatchdogReportsAStallWithTheStackOfTheStuckThread() {
    for (Threads kind : Threads.available()) {
      try (CrSemaphore empty = new CrSemaphore(0)) {
        Crew crew = new Crew(kind, 0);
        Await.parked(crew.start(empty::acquire));
        String report = assertThrows(AssertionError.class, crew::join).getMessage();
        assertTrue(report.contains("crew-0 WAITING on a " + CrSemaphore.class.getName()), report);
        assertTrue(report.contains("CrSemaphore.acquire"), report);
      }
    }
  }

  @Test
  void aFailureOnAnyThreadFailsTheRun() {
    IllegalStateException failure = new IllegalStateException();
    Crew crew = new Crew(Threads.PLATFORM);
    crew.start(
        () -> {
          throw failure;
        });
    assertSame(failure, assertThrows(AssertionError.class, crew::join).getCause());
  }
}
