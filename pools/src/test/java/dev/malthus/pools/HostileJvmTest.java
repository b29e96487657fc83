package dev.malthus.pools;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.malthus.testkit.Await;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs each of the {@link PoolTrials} in a JVM that makes life hard for it. */
class HostileJvmTest {
  @TempDir Path folder;

  private void run(String trial, String... options) throws Exception {
    Path output = folder.resolve("output");
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(options));
    command.addAll(
        List.of("-cp", System.getProperty("java.class.path"), PoolTrials.class.getName(), trial));
    Process jvm =
        new ProcessBuilder(command)
            .redirectErrorStream(true)
            .redirectOutput(output.toFile())
            .start();
    try {
      assertTrue(jvm.waitFor(Await.DEADLINE.toSeconds(), TimeUnit.SECONDS), "the trial hangs");
      assertEquals(0, jvm.exitValue(), Files.readString(output));
    } finally {
      jvm.destroyForcibly();
    }
  }

  @Test
  void aFullHeapLosesNoSlot() throws Exception {
    run("heap", "-Xmx16m", "-XX:+UseSerialGC");
  }

  @Test
  void aStackOverflowDamagesNoMorePoolsThanItDoesOfTheJdks() throws Exception {
    // The interpreter makes the depth of every call, and so the outcome, the same in each run.
    run("stack", "-Xint", "-Xss256k");
  }

  @Test
  void aPinnedVirtualThreadIsNotStuckBehindOneThatHasNoCarrier() throws Exception {
    assumeTrue(Runtime.version().feature() >= 21, "needs virtual threads");
    run(
        "pinned",
        "-Djdk.virtualThreadScheduler.parallelism=1",
        "-Djdk.virtualThreadScheduler.maxPoolSize=1");
  }
}
