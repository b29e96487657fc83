package dev.malthus.benchmarks.rows;

import dev.malthus.benchmarks.harness.Harness;
import dev.malthus.benchmarks.harness.Metric;
import dev.malthus.benchmarks.harness.Probing;
import dev.malthus.benchmarks.harness.Schedule;
import dev.malthus.benchmarks.harness.Workload;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;

/** One workload at one size, its sides and its targets. Only this package can alter a row. */
public final class Row {
  /** The name of our side, with default settings. Every row has it. */
  public static final String OURS = "Malthus";

  /** A neighbour may be this much of the JDK's rate: level, within the noise of a short run. */
  static final double LEVEL = 0.95;

  private final String name;
  private final String description;
  private final int threads;
  private final Probing probing;
  private final Map<String, Callable<Workload>> sides = new LinkedHashMap<>();
  private final List<Target> targets = new ArrayList<>();
  private final List<String> jvmArguments = new ArrayList<>();
  private int operationsPerStep = 1;
  private double warmUpFactor = 1;
  private double measuredFactor = 1;

  Row(String name, String description, int threads, Probing probing) {
    this.name = name;
    this.description = description;
    this.threads = threads;
    this.probing = probing;
  }

  Row side(String side, Callable<Workload> workload) {
    sides.put(side, workload);
    return this;
  }

  Row target(String peer, Metric metric, double ratio) {
    targets.add(new Target(peer, metric, ratio));
    return this;
  }

  Row limit(Metric metric, double most) {
    targets.add(new Target(null, metric, most));
    return this;
  }

  Row stepsOf(int operations) {
    operationsPerStep = operations;
    return this;
  }

  Row jvmArgument(String argument) {
    jvmArguments.add(argument);
    return this;
  }

  /** Stretches the schedule, for a workload with much code to compile or with slow steps. */
  Row longer(double warmUp, double measured) {
    warmUpFactor = warmUp;
    measuredFactor = measured;
    return this;
  }

  /** Returns a neighbour: this workload under another name, with only ours and the first peer. */
  Row asNeighbour() {
    return neighbour(name, description);
  }

  /** Returns this workload as a neighbour, in a JVM that is told it has one processor. */
  Row onOneProcessor() {
    return neighbour(name + "-1cpu", description + "; one processor reported")
        .jvmArgument("-XX:ActiveProcessorCount=1");
  }

  private Row neighbour(String newName, String newDescription) {
    return new Row("neighbour/" + newName, newDescription, threads, withoutSecondRun())
        .stepsOf(operationsPerStep)
        .longer(warmUpFactor, measuredFactor)
        .side(OURS, workload(OURS))
        .side(firstPeer(), workload(firstPeer()))
        .target(firstPeer(), Metric.RATE, LEVEL);
  }

  private Probing withoutSecondRun() {
    return probing == Probing.SECOND_RUN ? Probing.SAMPLED : probing;
  }

  /** Returns the name by which commands select this row. */
  public String name() {
    return name;
  }

  /** Returns the workload and its size in a few words. */
  public String description() {
    return description;
  }

  /** Returns how many threads drive the workload. */
  public int threads() {
    return threads;
  }

  /** Returns how many operations one step counts for. */
  public int operationsPerStep() {
    return operationsPerStep;
  }

  /** Returns the names of the sides, ours first. */
  public List<String> sides() {
    return List.copyOf(sides.keySet());
  }

  /** Returns the peer that a user is most likely to be replacing. */
  public String firstPeer() {
    return sides().get(1);
  }

  /** Returns the targets. */
  public List<Target> targets() {
    return Collections.unmodifiableList(targets);
  }

  /** Returns the options that this row's JVMs need. */
  public List<String> jvmArguments() {
    return Collections.unmodifiableList(jvmArguments);
  }

  /** Returns the factory of one side's workload. */
  public Callable<Workload> workload(String side) {
    Callable<Workload> workload = sides.get(side);
    if (workload == null) {
      throw new IllegalArgumentException(
          "row " + name + " has no side '" + side + "'; its sides are " + sides());
    }
    return workload;
  }

  /** Returns how this row stretches a schedule. */
  public Schedule stretch(Schedule schedule) {
    return schedule.times(warmUpFactor, measuredFactor);
  }

  /** Measures one side in this JVM. */
  public Map<Metric, Double> measure(String side, Schedule schedule) throws Exception {
    return Harness.measure(workload(side), threads, operationsPerStep, probing, stretch(schedule));
  }

  @Override
  public String toString() {
    return name;
  }
}
