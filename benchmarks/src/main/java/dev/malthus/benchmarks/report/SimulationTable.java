package dev.malthus.benchmarks.report;

import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.referee.Table;
import dev.malthus.benchmarks.simulation.Simulation;
import dev.malthus.benchmarks.simulation.Simulation.Outcome;
import dev.malthus.benchmarks.simulation.Simulation.Waiting;
import dev.malthus.primitives.AdmissionPolicy;
import java.util.List;
import java.util.Locale;

/** Runs the simulation, and sets its figures beside those that the paper measured. */
public final class SimulationTable {
  /** The logical CPUs of the paper's machine. */
  public static final int PAPER_CPUS = 128;

  private static final int ADMISSIONS = 1_000_000;

  private final Table table =
      new Table(
          "Lock",
          "Source",
          "CPUs",
          "Admissions",
          "LWSS",
          "MTTR",
          "Gini",
          "Busy CPUs",
          "Rate",
          "Worst wait");

  private SimulationTable() {}

  /** Returns the table, with extra lines for each of the given numbers of CPUs. */
  public static String render(List<Integer> otherCpus) {
    SimulationTable lines = new SimulationTable();
    AdmissionPolicy fifo = AdmissionPolicy.fifo();
    AdmissionPolicy ours = AdmissionPolicy.mostlyLifo();
    AdmissionPolicy exact = ours.withoutPatience().withBarging(false);
    lines.quote("FIFO, spinning", "32", "31", "0.001", "32", "700k/s");
    lines.simulate("FIFO, spinning", fifo, Waiting.SPIN, PAPER_CPUS, ADMISSIONS);
    lines.quote("FIFO, parking", "32", "31", "0.001", "16.8", "100k/s");
    lines.simulate("FIFO, parking", fifo, Waiting.SPIN_THEN_PARK, PAPER_CPUS, ADMISSIONS);
    lines.quote("CR, spinning", "5.3", "3", "0.076", "32", "1.3M/s");
    for (int admissions : new int[] {ADMISSIONS / 4, ADMISSIONS, 4 * ADMISSIONS}) {
      lines.simulate("CR, spinning", exact, Waiting.SPIN, PAPER_CPUS, admissions);
    }
    lines.quote("CR, parking", "5.1", "3", "0.078", "5.2", "1.6M/s");
    lines.simulate("CR, parking", exact, Waiting.SPIN_THEN_PARK, PAPER_CPUS, ADMISSIONS);
    lines.simulate("default policy", ours, Waiting.SPIN_THEN_PARK, PAPER_CPUS, ADMISSIONS);
    for (int cpus : otherCpus) {
      lines.simulate("CR, parking", exact, Waiting.SPIN_THEN_PARK, cpus, ADMISSIONS);
      lines.simulate("default policy", ours, Waiting.SPIN_THEN_PARK, cpus, ADMISSIONS);
    }
    return lines.table.toString();
  }

  private void quote(String lock, String lwss, String mttr, String gini, String busy, String rate) {
    table.add(lock, "the paper", "" + PAPER_CPUS, "10 s", lwss, mttr, gini, busy, rate, "-");
  }

  private void simulate(
      String lock, AdmissionPolicy policy, Waiting waiting, int cpus, int admissions) {
    Outcome outcome = Simulation.run(policy, waiting, cpus, admissions);
    table.add(
        lock,
        "simulated",
        String.valueOf(cpus),
        String.format(Locale.ROOT, "%,d", admissions),
        Metric.LWSS.format(outcome.history().averageWorkingSetSize()),
        Metric.MTTR.format(outcome.history().medianTimeToReacquire()),
        Metric.GINI.format(outcome.history().gini()),
        Metric.rounded(outcome.busyCpus()),
        Metric.RATE.format(outcome.rate()),
        Metric.WORST_WAIT.format((double) outcome.worstWaitNanos()));
  }
}
