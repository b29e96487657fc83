package dev.malthus.benchmarks.stress;

import static dev.malthus.benchmarks.stress.Checks.check;
import static dev.malthus.benchmarks.stress.Checks.checkEqual;

import dev.malthus.primitives.AdmissionPolicy;
import java.util.Arrays;
import java.util.List;

/**
 * Times out {@code flood.waits} waits, two million by default, on each primitive while it stays
 * held. In a heap of 32 MB, that fails if a cancelled waiter leaves anything behind.
 */
public final class TimeoutFlood {
  private static final long DEFAULT_WAITS = 2_000_000;
  private static final long LARGEST_HEAP = 32 << 20;

  /** Two, so that a waiter often leaves from the middle of the arrivals rather than their end. */
  private static final int THREADS = 2;

  /** Spares most waits the cost of summing the progress. */
  private static final int WAITS_PER_LOOK = 1_000;

  private TimeoutFlood() {}

  /**
   * Runs the flood.
   *
   * @param arguments the kinds of primitive to flood, such as MUTEX; all if there are none
   * @throws Exception if a check fails
   */
  public static void main(String[] arguments) throws Exception {
    check(Runtime.getRuntime().maxMemory() <= LARGEST_HEAP, "the JVM is started with -Xmx32m");
    long waits = Checks.setting("flood.waits", DEFAULT_WAITS);
    List<Bottleneck.Kind> kinds =
        arguments.length == 0
            ? List.of(Bottleneck.Kind.values())
            : Arrays.stream(arguments).map(Bottleneck.Kind::valueOf).toList();
    for (Bottleneck.Kind kind : kinds) {
      try (Bottleneck held = Bottleneck.entered(kind, AdmissionPolicy.mostlyLifo(), 1)) {
        System.out.printf("%-14s %,d waits timed out%n", kind, flood(held, waits));
      }
    }
  }

  private static long flood(Bottleneck bottleneck, long waits) throws InterruptedException {
    Crew crew = new Crew(Threads.PLATFORM);
    for (int thread = 0; thread < THREADS; thread++) {
      crew.start(
          () -> {
            while (crew.operations() < waits) {
              for (int wait = 0; wait < WAITS_PER_LOOK; wait++) {
                check(!bottleneck.entrance().pass(() -> {}), "nobody enters while it is held");
                crew.advance();
              }
            }
          });
    }
    crew.join();
    checkEqual(crew.operations(), bottleneck.stats().get().timeouts(), "the waits that lined up");
    checkEqual(0, bottleneck.stats().get().waiting(), "the number of waiters");
    return crew.operations();
  }
}
