package dev.malthus.pools;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Runs a test's main class in a JVM of its own. */
final class ChildJvm {
  private ChildJvm() {}

  /** Returns the lines of standard output, once the JVM has exited normally. */
  static List<String> run(Path folder, Class<?> main, String... options) throws Exception {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(List.of(options));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    Path output = folder.resolve("output");
    Path errors = folder.resolve("errors");
    Process child =
        new ProcessBuilder(command)
            .redirectOutput(output.toFile())
            .redirectError(errors.toFile())
            .start();
    try {
      boolean ended = child.waitFor(50, SECONDS);
      String report = Files.readString(output) + Files.readString(errors);
      assertTrue(ended, report);
      assertEquals(0, child.exitValue(), report);
      return Files.readAllLines(output);
    } finally {
      child.destroyForcibly();
    }
  }
}
