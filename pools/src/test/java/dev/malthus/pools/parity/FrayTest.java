package dev.malthus.pools.parity;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.pools.ChildJvm;
import java.io.File;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.JRE;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs {@link FrayExplorer} on a copy of this JDK that Fray has instrumented. Fray's Maven plugin
 * would make that copy too, but it needs a {@code jmods} folder, which Temurin 25 does not have.
 */
@Tag("slow")
@EnabledForJreRange(min = JRE.JAVA_25, max = JRE.JAVA_25)
@EnabledOnOs(value = OS.LINUX, architectures = "amd64")
class FrayTest {
  @TempDir Path folder;

  @Test
  @Timeout(value = 14, unit = TimeUnit.MINUTES)
  void noScheduleDeadlocksOrBreaksAnInvariant() throws Exception {
    List<String> options = new ArrayList<>();
    options.add("-javaagent:" + jars("fray-instrumentation-agent"));
    options.add("-agentpath:" + unpackTheNativeAgent());
    options.add("-XX:ActiveProcessorCount=2"); // With one, the primitives would never spin.
    options.add("-XX:TieredStopAtLevel=1");
    options.add("-XX:+UseSerialGC");
    System.getProperties().stringPropertyNames().stream()
        .filter(name -> name.startsWith("fray."))
        .forEach(name -> options.add("-D" + name + "=" + System.getProperty(name)));
    Path jdk = instrumentTheJdk();
    // Fray runs one thread at a time, so each speed of the clock gets a JVM, and they run together.
    ExecutorService jvms = Executors.newCachedThreadPool();
    try {
      List<Future<List<String>>> runs = new ArrayList<>();
      for (int tick = 0; tick < FrayExplorer.TICKS_NANOS.size(); tick++) {
        String index = Integer.toString(tick);
        Path own = Files.createDirectory(folder.resolve(index));
        runs.add(jvms.submit(() -> ChildJvm.run(jdk, own, options, FrayExplorer.class, index)));
      }
      for (Future<List<String>> run : runs) {
        String output = String.join("\n", run.get()) + "\n";
        System.out.print(output);
        assertTrue(output.matches("(\\S+ passed [1-9]\\d* schedules\\R)+"), output);
      }
    } finally {
      jvms.shutdownNow();
      jvms.awaitTermination(1, TimeUnit.MINUTES);
    }
  }

  private Path instrumentTheJdk() throws Exception {
    Path jdk = folder.resolve("jdk");
    String plugin =
        jars("fray-instrumentation-(jdk|base)|fray-runtime|asm(-[a-z]+)?|kotlin-(stdlib|reflect)");
    Process jlink =
        new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "jlink").toString(),
                "-J-javaagent:" + jars("fray-instrumentation-jdk"),
                "-J--module-path=" + plugin,
                "-J--class-path=" + plugin,
                "-J--add-modules=org.pastalab.fray.instrumentation.jdk",
                "--add-modules=java.instrument,java.logging,java.management,java.rmi",
                "--fray-instrumentation",
                "--output=" + jdk)
            .redirectErrorStream(true)
            .start();
    String output = new String(jlink.getInputStream().readAllBytes(), UTF_8);
    assertEquals(0, jlink.waitFor(), output);
    return jdk;
  }

  private Path unpackTheNativeAgent() throws Exception {
    Path library = folder.resolve("libjvmti.so");
    try (InputStream packed = FrayTest.class.getResourceAsStream("/libjvmti.so")) {
      Files.copy(packed, library);
    }
    return library;
  }

  /** Returns the part of the class path whose artifacts' names match a regular expression. */
  private static String jars(String artifacts) {
    return Stream.of(System.getProperty("java.class.path").split(File.pathSeparator, -1))
        .filter(entry -> entry.matches(".*/(" + artifacts + ")-[\\d.]+jar"))
        .collect(joining(File.pathSeparator));
  }
}
