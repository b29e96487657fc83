package dev.malthus.benchmarks.stress;

import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.openjdk.jcstress.Main;

/**
 * Runs a few jcstress tests briefly, or with {@code -Dmalthus.thorough} all of them in every JVM
 * configuration that jcstress finds.
 */
class JcstressTest {
  private static final boolean THOROUGH = Boolean.getBoolean("malthus.thorough");

  private static final String QUICK_OPTIONS =
      "-m sanity -time 150 -strideSize 64 -strideCount 4 -af NONE -jvmArgs -XX:+TieredCompilation";
  private static final String THOROUGH_OPTIONS = "-m quick -iters 3 -time 300";

  private static final List<Class<?>> QUICK_TESTS =
      List.of(
          HappensBefore.Mutex.class,
          HappensBefore.Signal.class,
          HappensBefore.ElementHandedOver.class,
          Termination.Releases.class);

  @Test
  @Timeout(value = 14, unit = TimeUnit.MINUTES)
  void noForbiddenOutcomeAppears(@TempDir Path folder) throws Exception {
    assumeTrue(Runtime.getRuntime().availableProcessors() > 1, "each actor needs a processor");
    List<String> tests =
        (THOROUGH ? allTests() : QUICK_TESTS.stream()).map(Class::getCanonicalName).toList();
    String arguments =
        "-v -sc false -t (%s)$ %s"
            .formatted(String.join("|", tests), THOROUGH ? THOROUGH_OPTIONS : QUICK_OPTIONS);
    String output =
        ForkWatch.during(() -> ChildJvm.run(folder, List.of(), Main.class, arguments.split(" ")))
            .output();

    // jcstress also ends normally if it could not run a test.
    String summary = output.substring(output.indexOf("RUN RESULTS"));
    for (String test : tests) {
      String sampled = "\\[OK] " + test + "\\R[^\\[]* [1-9][\\d.]*%";
      assertTrue(Pattern.compile(sampled).matcher(summary).find(), test + " in " + summary);
    }
  }

  private static Stream<Class<?>> allTests() {
    return Stream.of(HappensBefore.class, Termination.class)
        .flatMap(suite -> Stream.of(suite.getClasses()));
  }
}
