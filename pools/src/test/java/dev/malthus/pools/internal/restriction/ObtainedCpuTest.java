package dev.malthus.pools.internal.restriction;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;

/** The count of processors, where the JVM reports 64. */
class ObtainedCpuTest {
  @Test
  void aSamplerThatIsStarvedDoesNotOverrateTheProcessors() {
    ObtainedCpu obtained = new ObtainedCpu();
    long gap = MILLISECONDS.toNanos(200);
    Sample last = crowd(0, 0);
    for (int step = 1; step <= 20; step++) {
      Sample next = crowd(step * gap, 2 * gap);
      obtained.add(last, next);
      last = next;
    }
    assertEquals(4, obtained.processors(last)); // Twice what was obtained.
  }

  @Test
  void aCollectorsPauseIsNoShortageOfProcessors() {
    ObtainedCpu obtained = new ObtainedCpu();
    long gap = MILLISECONDS.toNanos(20);
    Sample last = crowd(0, 0);
    for (int step = 1; step <= 20; step++) {
      long pause = step == 10 ? MILLISECONDS.toNanos(800) : 0;
      Sample next = crowd(last.nanos() + gap + pause, 64 * gap);
      obtained.add(last, next);
      assertEquals(64, obtained.processors(next));
      last = next;
    }
  }

  private static Sample crowd(long nanos, long cpuNanos) {
    return new Sample(nanos, 64, 0, 50, 0, 0, 150, 0, 0, 0, 0, 0, cpuNanos, 0, false, 0);
  }
}
