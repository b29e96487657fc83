package dev.malthus.benchmarks.simulation;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.benchmarks.simulation.Simulation.Outcome;
import dev.malthus.benchmarks.simulation.Simulation.Waiting;
import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.testkit.AdmissionHistory;
import org.junit.jupiter.api.Test;

class SimulationTest {
  private static final int ADMISSIONS = 20_000;
  private static final AdmissionPolicy EXACT =
      AdmissionPolicy.mostlyLifo().withoutPatience().withBarging(false);

  @Test
  void fifoCirculatesAllThreadsInTurn() {
    AdmissionHistory history =
        Simulation.run(AdmissionPolicy.fifo(), Waiting.SPIN, 128, ADMISSIONS).history();

    assertEquals(32, history.averageWorkingSetSize());
    assertEquals(31, history.medianTimeToReacquire());
    assertEquals(0, history.gini(), 0.001);
  }

  @Test
  void restrictionSaturatesTheLockWithFewThreads() {
    Outcome outcome = Simulation.run(EXACT, Waiting.SPIN, 128, ADMISSIONS);

    // Five threads saturate the lock; jitter and the appended waiter may each add one.
    assertEquals(6.5, outcome.history().averageWorkingSetSize(), 1.5);
    assertEquals(1e9 / Simulation.CRITICAL_NANOS, outcome.rate(), 0.01 * outcome.rate());
  }

  @Test
  void usesNoMoreCpusThanItHas() {
    Outcome outcome =
        Simulation.run(AdmissionPolicy.mostlyLifo(), Waiting.SPIN_THEN_PARK, 2, ADMISSIONS);

    assertTrue(outcome.busyCpus() <= 2, outcome::toString);
    // An iteration takes five critical sections' worth of CPU.
    assertTrue(outcome.rate() <= 1.01 * 2e9 / (5 * Simulation.CRITICAL_NANOS), outcome::toString);
  }

  @Test
  void repeatsExactly() {
    assertEquals(
        Simulation.run(EXACT, Waiting.SPIN_THEN_PARK, 8, 2000).history().order(),
        Simulation.run(EXACT, Waiting.SPIN_THEN_PARK, 8, 2000).history().order());
  }
}
