package dev.malthus.benchmarks.stress;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TimeoutFloodTest {
  /** The pools wait on a semaphore, and their exceptions make a million timeouts slow. */
  @Test
  void millionsOfTimedOutWaitsFitA32MegabyteHeap(@TempDir Path folder) throws Exception {
    String[] kinds = {"MUTEX", "CONDITION", "SEMAPHORE", "QUEUE_PUT", "QUEUE_TAKE"};
    ChildJvm child =
        ChildJvm.run(
            folder, List.of("-Xmx32m", "-Dflood.waits=1000000"), TimeoutFlood.class, kinds);
    assertEquals("", child.errors());
    assertEquals(kinds.length, child.output().lines().count(), child::output);
  }
}
