package dev.malthus.benchmarks.stress;

import dev.malthus.primitives.AdmissionPolicy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.logging.Level;
import java.util.logging.Logger;

/**
 * Runs every primitive under every policy, on platform and virtual threads, amid timeouts,
 * interrupts, stray unparks, resizing, failing factories and shutdown. It exits with status 1 at
 * the first stall or failed check.
 *
 * <p>The system property {@code soak.seconds} sets the duration; at least one round, which has an
 * episode for each combination, always runs. {@code soak.seed} fixes the random choices, though not
 * the scheduler's.
 */
public final class Soak {
  private static final long DEFAULT_SECONDS = 60;
  private static final long REPORT_NANOS = Duration.ofSeconds(10).toNanos();

  private static final List<AdmissionPolicy> POLICIES =
      List.of(
          AdmissionPolicy.mostlyLifo(),
          AdmissionPolicy.fifo(),
          AdmissionPolicy.lifo(),
          AdmissionPolicy.mostlyLifo().withoutPatience().withBarging(false),
          AdmissionPolicy.mostlyLifo().withPatience(Duration.ZERO, 1).withSpin(Duration.ZERO),
          AdmissionPolicy.fifo().withBarging(true).withPatience(Duration.ofNanos(50_000), 0),
          AdmissionPolicy.fifo().withAppendProbability(0.5).withPatience(Duration.ZERO, 2));

  private Soak() {}

  /**
   * Runs the soak.
   *
   * @param arguments not used
   * @throws InterruptedException if the main thread is interrupted
   */
  public static void main(String[] arguments) throws InterruptedException {
    long seconds = Checks.setting("soak.seconds", DEFAULT_SECONDS);
    long seed = Checks.setting("soak.seed", System.currentTimeMillis());
    silencePlantedFailures();
    System.out.printf(
        "Soak: %d s, seed %d, JDK %s, threads %s%n",
        seconds, seed, Runtime.version(), Threads.available());

    SplittableRandom seeds = new SplittableRandom(seed);
    long start = System.nanoTime();
    long reported = 0;
    long elapsed;
    long episodes = 0;
    long operations = 0;
    do {
      for (Episode episode : round(seeds)) {
        try {
          operations += episode.play();
          episodes++;
        } catch (AssertionError failure) {
          abort("soak.seed=" + seed + ", " + episode, failure);
        }
      }
      elapsed = System.nanoTime() - start;
      if (elapsed - reported >= REPORT_NANOS) {
        reported = elapsed;
        System.out.printf("%5.0f s: %,d episodes%n", elapsed / 1e9, episodes);
      }
    } while (elapsed / 1e9 < seconds);
    System.out.printf("Clean: %,d episodes, %,d operations%n", episodes, operations);
  }

  static void abort(String context, Throwable failure) {
    System.err.println("FAILED: " + context);
    failure.printStackTrace();
    Runtime.getRuntime().halt(1);
  }

  private static List<Episode> round(SplittableRandom seeds) {
    List<Episode> round = new ArrayList<>();
    for (Threads threads : Threads.available()) {
      for (Episode.Kind kind : Episode.Kind.values()) {
        for (AdmissionPolicy policy : POLICIES) {
          round.add(new Episode(kind, policy, threads, seeds.nextLong()));
        }
      }
    }
    return round;
  }

  /** The pools rightly warn of every planted failure, through whichever logger the JVM has. */
  private static void silencePlantedFailures() {
    if (ModuleLayer.boot().findModule("java.logging").isPresent()) {
      Logger.getLogger("").setLevel(Level.SEVERE);
    } else {
      System.setProperty("jdk.system.logger.level", "ERROR");
    }
  }
}
