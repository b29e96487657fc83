package dev.malthus.pools.parity;

import dev.malthus.pools.parity.FrayScenarios.Scenario;
import dev.malthus.primitives.AdmissionPolicy;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import kotlin.Unit;
import org.pastalab.fray.core.TestRunner;
import org.pastalab.fray.core.command.Configuration;
import org.pastalab.fray.core.command.ExecutionInfo;
import org.pastalab.fray.core.command.LambdaExecutor;
import org.pastalab.fray.core.command.NetworkDelegateType;
import org.pastalab.fray.core.command.SystemTimeDelegateType;
import org.pastalab.fray.core.randomness.ControlledRandom;
import org.pastalab.fray.core.randomness.RandomnessProvider;
import org.pastalab.fray.core.scheduler.POSScheduler;

/**
 * Runs each of the {@link FrayScenarios} under many schedules, in a JVM that {@link FrayTest} has
 * prepared. Fray runs one thread at a time, and may switch at every volatile access and park.
 */
final class FrayExplorer {
  private static final String SCENARIOS = System.getProperty("fray.scenarios", ".*");
  private static final long SEED = Long.getLong("fray.seed", 1);
  private static final int SCHEDULES = Integer.getInteger("fray.schedules", 40);

  /** The last policy makes a waiter due at once, so that cancellations race reservations. */
  private static final List<AdmissionPolicy> POLICIES =
      List.of(
          AdmissionPolicy.mostlyLifo(),
          AdmissionPolicy.mostlyLifo().withSpin(Duration.ZERO),
          AdmissionPolicy.fifo(),
          AdmissionPolicy.adaptiveLifo(Duration.ofMillis(1)),
          AdmissionPolicy.mostlyLifo().withPatience(Duration.ZERO, 1));

  /**
   * How far the simulated clock moves at each reading. With the short tick threads spin for a few
   * turns, and with the long one timeouts expire in the middle of other calls.
   */
  static final List<Long> TICKS_NANOS = List.of(4_000L, 150_000L);

  private FrayExplorer() {}

  /** Takes the index of one of the {@link #TICKS_NANOS}. */
  public static void main(String[] arguments) throws Exception {
    long tick = TICKS_NANOS.get(Integer.parseInt(arguments[0]));
    PrintStream out = System.out;
    System.setOut(new PrintStream(OutputStream.nullOutputStream())); // Fray redraws the screen.
    for (Map.Entry<String, Scenario> named : FrayScenarios.all().entrySet()) {
      if (named.getKey().matches(SCENARIOS)) {
        int schedules = 0;
        for (AdmissionPolicy policy : POLICIES) {
          schedules += explore(named.getKey(), named.getValue(), policy, tick);
        }
        out.println(named.getKey() + " passed " + schedules + " schedules");
      }
    }
  }

  private static int explore(String name, Scenario scenario, AdmissionPolicy policy, long tick)
      throws Exception {
    Random random = new Random(SEED);
    RandomnessProvider choices =
        () -> new ControlledRandom(new ArrayList<>(), new ArrayList<>(), random);
    LambdaExecutor executor = new LambdaExecutor(() -> play(scenario, policy));
    Path report = Path.of("fray-report");
    Configuration configuration =
        new Configuration(
            new ExecutionInfo(
                executor,
                /* ignoreUnhandledExceptions */ false,
                /* interleaveMemoryOps */ false,
                /* maxScheduledStep */ -1),
            report,
            SCHEDULES,
            /* timeout */ Integer.MAX_VALUE,
            new POSScheduler(choices.getRandomness()),
            choices,
            /* fullSchedule */ false,
            /* exploreMode */ false,
            /* noExitWhenBugFound */ true,
            /* isReplay */ false,
            /* noFray */ false,
            /* dummyRun */ false,
            NetworkDelegateType.NONE,
            SystemTimeDelegateType.MOCK,
            tick,
            /* ignoreTimedBlock */ false,
            /* sleepAsYield */ false,
            /* resetClassLoader */ false,
            /* redirectStdout */ false,
            /* abortThreadExecutionAfterMainExit */ false,
            /* resolveRacingOperationStackTraceHash */ false,
            /* timelineCoverageType */ null);
    Throwable failure = new TestRunner(configuration).run();
    if (failure != null) {
      String log = Files.readString(report.resolve("fray.log"));
      throw new AssertionError(
          "%s failed under %s, with a tick of %d ns and seed %d%n%s"
              .formatted(name, policy, tick, SEED, log),
          failure);
    }
    return configuration.getCurrentIteration();
  }

  private static Unit play(Scenario scenario, AdmissionPolicy policy) {
    try {
      scenario.play(policy);
      return Unit.INSTANCE;
    } catch (Exception e) {
      throw new AssertionError(e);
    }
  }
}
