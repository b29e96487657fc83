package dev.malthus.benchmarks.stress;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

@EnabledForJreRange(min = JRE.JAVA_21)
class VirtualCrowdTest {
  static IntStream carriers() {
    return Boolean.getBoolean("malthus.thorough") ? IntStream.of(1, 2) : IntStream.of(1);
  }

  @ParameterizedTest
  @MethodSource("carriers")
  @Timeout(value = 3, unit = TimeUnit.MINUTES)
  void aHundredThousandVirtualThreadsPassEveryPrimitiveAndPinNoCarrier(
      int carriers, @TempDir Path folder) throws Exception {
    List<String> options =
        List.of(
            "-Xmx1g",
            "-XX:+UseParallelGC",
            "-Djdk.virtualThreadScheduler.parallelism=" + carriers,
            "-Djdk.virtualThreadScheduler.maxPoolSize=" + carriers);
    ChildJvm child = ChildJvm.run(folder, options, VirtualCrowd.class, "check");
    assertEquals("", child.errors());
    assertTrue(child.output().contains("pinned no carrier"), child::output);
  }
}
