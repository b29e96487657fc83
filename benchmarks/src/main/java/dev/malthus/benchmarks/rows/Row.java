package dev.malthus.benchmarks.rows;

import static dev.malthus.benchmarks.contenders.Names.CONTROL;
import static dev.malthus.benchmarks.contenders.Names.OURS;
import static dev.malthus.benchmarks.contenders.Names.VIRTUAL;
import static dev.malthus.benchmarks.driver.Metric.RATE;

import dev.malthus.benchmarks.driver.Load;
import dev.malthus.benchmarks.driver.Metric;
import dev.malthus.benchmarks.driver.Schedule;
import dev.malthus.benchmarks.driver.SlicedTrial;
import dev.malthus.benchmarks.driver.Trial;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** One load at one size, its sides and its targets. Only this package can alter a row. */
public final class Row {
  /** "Never slower" allows this much of the JDK's rate, for the noise of a short run. */
  public static final double LEVEL = 0.95;

  /** How many turns each side of a paired row has in one set of JVMs. */
  private static final int SLICES = 8;

  /** The usual schedule of a paired row. */
  public static final Schedule PAIRED = new Schedule(1, SLICES * Load.SLICE_SECONDS);

  private final String name;
  private final String description;
  private Schedule schedule;
  private final Map<String, Trial> sides = new LinkedHashMap<>();
  private final List<Target> targets = new ArrayList<>();
  private final List<String> jvmArguments = new ArrayList<>();
  private int heapMegabytes = 512;
  private boolean heapGrows;
  private int processors;
  private boolean virtual;
  private double sliceSeconds;

  Row(String name, String description, Schedule schedule) {
    this.name = name;
    this.description = description;
    this.schedule = schedule;
  }

  /** Returns a row whose sides take turns in slices of the usual length. */
  static Row paired(
      String name, String description, Function<String, SlicedTrial> trials, String... peers) {
    return new Row(name, description, PAIRED)
        .sides(trials::apply, peers)
        .inSlicesOf(Load.SLICE_SECONDS);
  }

  /** Lengthens a paired row's warm-up, after its slices have been set. */
  Row withWarmUp(double seconds) {
    schedule = new Schedule(seconds, schedule.measuredSeconds());
    return this;
  }

  /** Sets the length of a paired row's slices. Their number stays the same. */
  Row inSlicesOf(double seconds) {
    sliceSeconds = seconds;
    schedule = new Schedule(PAIRED.warmUpSeconds(), SLICES * seconds);
    return this;
  }

  Row side(String side, Trial trial) {
    sides.put(side, trial);
    return this;
  }

  /** Adds our side and some peers, whose trials differ only by the side's name. */
  Row sides(Function<String, Trial> trials, String... peers) {
    side(OURS, trials.apply(OURS));
    for (String peer : peers) {
      side(peer, trials.apply(peer));
    }
    return this;
  }

  Row target(Metric metric, double bound, String... peers) {
    targets.add(new Target(List.of(peers), metric, bound));
    return this;
  }

  Row withJvmArguments(String... arguments) {
    jvmArguments.addAll(List.of(arguments));
    return this;
  }

  Row withHeap(int megabytes) {
    heapMegabytes = megabytes;
    return this;
  }

  /** Leaves the heap as the JVM makes it by default: only its greatest size is set. */
  Row withGrowingHeap(int megabytes) {
    heapGrows = true;
    return withHeap(megabytes);
  }

  /** Touching a heap in small pages can take a virtual machine seconds for each gigabyte. */
  Row onHugePages() {
    boolean linux = System.getProperty("os.name", "").equals("Linux");
    return linux ? withJvmArguments("-XX:+UseTransparentHugePages") : this;
  }

  Row onProcessors(int count) {
    processors = count;
    return this;
  }

  Row onVirtualThreads() {
    virtual = true;
    return this;
  }

  /** Returns the name by which commands select this row. */
  public String name() {
    return name;
  }

  /** Returns the load in plain words. */
  public String description() {
    return description;
  }

  /** Returns how long a run takes, unless a command says otherwise. */
  public Schedule schedule() {
    return schedule;
  }

  /** Returns whether the sides take turns in slices, and not in whole runs. */
  public boolean isPaired() {
    return sliceSeconds > 0;
  }

  /** Returns into how many slices a measured time is divided. A whole run is one. */
  public int slicesIn(Schedule chosen) {
    return isPaired() ? (int) Math.max(1, Math.round(chosen.measuredSeconds() / sliceSeconds)) : 1;
  }

  /** Returns the names of the sides, followed by the control's if this row is paired. */
  public List<String> sidesAndControl() {
    return Stream.concat(sideNames().stream(), Stream.of(CONTROL).filter(side -> isPaired()))
        .toList();
  }

  /** Returns the names of the sides, ours first. */
  public List<String> sideNames() {
    return List.copyOf(sides.keySet());
  }

  /** Returns the peer that a user is most likely to be replacing. */
  public String firstPeer() {
    return sideNames().get(1);
  }

  /** Returns the targets. The first is on the figure by which the row is judged. */
  public List<Target> targets() {
    return Collections.unmodifiableList(targets);
  }

  /** Returns the figure by which this row is judged. */
  public Metric metric() {
    return targets.isEmpty() ? RATE : targets.get(0).metric();
  }

  /** Returns the options that this row's JVMs need. */
  public List<String> jvmArguments() {
    List<String> all = new ArrayList<>(List.of("-Xmx" + heapMegabytes + "m"));
    if (!heapGrows) {
      // A heap that grew during a short run would stall it with page faults.
      all.addAll(List.of("-Xms" + heapMegabytes + "m", "-XX:+AlwaysPreTouch"));
    }
    all.addAll(jvmArguments);
    return all;
  }

  /** Returns how many processors this row's JVMs may use, or zero for all. */
  public int processors() {
    return processors;
  }

  /** Returns whether a side needs JDK 21 or later. */
  public boolean needsVirtualThreads(String side) {
    return virtual || side.equals(VIRTUAL);
  }

  /** Returns one side's trial. */
  public Trial trial(String side) {
    Trial trial = sides.get(isPaired() && side.equals(CONTROL) ? firstPeer() : side);
    if (trial == null) {
      throw new IllegalArgumentException(
          "row " + name + " has no side '" + side + "'; its sides are " + sideNames());
    }
    return trial;
  }

  @Override
  public String toString() {
    return name;
  }
}
