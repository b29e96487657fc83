package dev.malthus.benchmarks.workloads;

import dev.malthus.benchmarks.contenders.Mutex;
import dev.malthus.benchmarks.harness.Workload;
import java.util.function.Supplier;

/** Each actor runs a critical section under one central mutex, then a non-critical section. */
public final class LockLoop implements Workload {
  /** One thread's two sections. */
  public record Sections(Runnable critical, Runnable nonCritical) {}

  private final Mutex mutex;
  private final Supplier<Sections> sections;

  // Checks exclusion, as a race would lose counts. Only probed steps write it, so that it adds no
  // coherence traffic to the rest; it sits amid padding for the same reason.
  private final long[] probedSections = new long[32];

  /** Creates the workload; each thread asks the supplier for its own sections. */
  public LockLoop(Mutex mutex, Supplier<Sections> sections) {
    this.mutex = mutex;
    this.sections = sections;
  }

  @Override
  public Actor newActor() {
    Sections own = sections.get();
    Runnable critical = own.critical();
    Runnable nonCritical = own.nonCritical();
    Runnable counted =
        () -> {
          long before = probedSections[probedSections.length / 2];
          critical.run();
          probedSections[probedSections.length / 2] = before + 1;
        };
    return probe -> {
      probe.arrive();
      mutex.run(probe, probe.isOn() ? counted : critical);
      nonCritical.run();
    };
  }

  @Override
  public void finish(Totals totals) {
    Workload.expect(
        "critical sections counted",
        totals.probedSteps(),
        probedSections[probedSections.length / 2]);
  }
}
