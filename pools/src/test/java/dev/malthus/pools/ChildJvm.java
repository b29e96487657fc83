package dev.malthus.pools;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;

/** Runs a test's main class in a JVM of its own. */
public final class ChildJvm {
  private ChildJvm() {}

  /** Returns the lines of standard output, once the JVM has exited normally. */
  static List<String> run(Path folder, Class<?> main, String... options) throws Exception {
    return run(folder, List.of(options), main);
  }

  /** Does the same with arguments for the program. */
  public static List<String> run(
      Path folder, List<String> options, Class<?> main, String... arguments) throws Exception {
    return run(Path.of(System.getProperty("java.home")), folder, options, main, arguments);
  }

  /** Does the same on another JDK. The test's timeout interrupts the wait, which ends the child. */
  public static List<String> run(
      Path jdk, Path folder, List<String> options, Class<?> main, String... arguments)
      throws Exception {
    ProcessBuilder launch = new ProcessBuilder(jdk.resolve("bin/java").toString());
    launch.command().addAll(options);
    Collections.addAll(
        launch.command(), "-cp", System.getProperty("java.class.path"), main.getName());
    Collections.addAll(launch.command(), arguments);
    Path output = folder.resolve("output");
    Path errors = folder.resolve("errors");
    Process child =
        launch
            .directory(folder.toFile())
            .redirectOutput(output.toFile())
            .redirectError(errors.toFile())
            .start();
    try {
      int status = child.waitFor();
      assertEquals(0, status, Files.readString(output) + Files.readString(errors));
      return Files.readAllLines(output);
    } finally {
      child.destroyForcibly();
    }
  }
}
