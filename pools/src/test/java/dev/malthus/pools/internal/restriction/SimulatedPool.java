package dev.malthus.pools.internal.restriction;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;

/**
 * A pool with an endless backlog on a machine that exists only as arithmetic. The runnable tasks
 * share the processors equally, with each other and with a neighbour's busy threads.
 */
final class SimulatedPool {
  static final double FOREVER = Double.POSITIVE_INFINITY;

  private static final double STEP_MILLIS = 0.25;
  private static final double NANOS_PER_MILLI = 1e6;

  /** A task first blocks and then computes, for the milliseconds that are left of each. */
  static final class Task {
    double blockMillis;
    double cpuMillis;
    long startedAt;
    long completedBefore;
    long usedNanos;

    /** Whether its time on a processor passes by the clock, however little of one it gets. */
    boolean polls;

    boolean asleepInJvm;

    Task(double blockMillis, double cpuMillis) {
      this.blockMillis = blockMillis;
      this.cpuMillis = cpuMillis;
    }
  }

  /** What happened in a period: tasks ended a second, and the mean numbers of tasks. */
  record Period(double rate, double running, double runnable, double idleShare) {}

  private final int processors;
  private final int maxThreads;
  private final Random random = new Random(1);
  private final LimitRules rules = new LimitRules();
  private final List<Task> running = new ArrayList<>();

  /** The busy threads of others, on the same processors. */
  int neighbours;

  /** The share of each 100 ms in which the process may run; in the rest, all of it is frozen. */
  double quotaShare = 1;

  /** False for a pool that runs all its threads. */
  boolean adaptive = true;

  /** The processors that the JVM reports. */
  int reported;

  /** The most tasks that have run at once. */
  int mostRunning;

  private final Costs costs = new Costs();
  private long cpuNanos;
  private long now;
  private long nextSample;
  private long completed;
  private int limit;
  private int excused;

  SimulatedPool(int processors, int maxThreads) {
    this.processors = processors;
    this.reported = processors;
    this.maxThreads = maxThreads;
    this.limit = LimitRules.baseLimit(processors);
  }

  /** Tasks whose times lie evenly between a half and one and a half times the given ones. */
  static Function<Random, Task> tasks(double blockMillis, double cpuMillis) {
    return random ->
        new Task(
            blockMillis * (0.5 + random.nextDouble()), cpuMillis * (0.5 + random.nextDouble()));
  }

  int limit() {
    return limit;
  }

  int running() {
    return running.size();
  }

  Period run(double millis, Function<Random, Task> source) {
    long completedBefore = completed;
    int steps = (int) (millis / STEP_MILLIS);
    double sumRunning = 0;
    double sumRunnable = 0;
    double sumIdle = 0;
    for (int step = 0; step < steps; step++) {
      now += (long) (STEP_MILLIS * NANOS_PER_MILLI);
      boolean frozen = (now / NANOS_PER_MILLI) % 100 >= 100 * quotaShare;
      if (!frozen) {
        startTasks(source);
        sample();
      }
      int runnable = (int) running.stream().filter(task -> task.blockMillis <= 0).count();
      advance(frozen ? 0 : Math.min(1, (double) processors / (runnable + neighbours)));
      sumRunning += running.size();
      sumRunnable += runnable;
      sumIdle += Math.max(0, 1 - (double) (runnable + neighbours) / processors);
    }
    double rate = (completed - completedBefore) * 1000 / millis;
    return new Period(rate, sumRunning / steps, sumRunnable / steps, sumIdle / steps);
  }

  private void startTasks(Function<Random, Task> source) {
    while (running.size() < (adaptive ? Math.min(limit, maxThreads) : maxThreads)) {
      Task task = source.apply(random);
      task.startedAt = now;
      task.completedBefore = completed;
      running.add(task);
      mostRunning = Math.max(mostRunning, running.size());
    }
  }

  private void advance(double speed) {
    for (Task task : running) {
      if (task.blockMillis > 0) {
        task.blockMillis -= STEP_MILLIS;
      } else {
        task.cpuMillis -= task.polls ? STEP_MILLIS : STEP_MILLIS * speed;
        long used = task.asleepInJvm ? 0 : (long) (STEP_MILLIS * speed * NANOS_PER_MILLI);
        task.usedNanos += used;
        cpuNanos += used;
      }
      if (task.blockMillis <= 0 && task.cpuMillis <= 0) {
        costs.record(0, task.usedNanos, false);
      }
    }
    int before = running.size();
    running.removeIf(task -> task.blockMillis <= 0 && task.cpuMillis <= 0);
    completed += before - running.size();
  }

  private void sample() {
    if (now < nextSample) {
      return;
    }
    int others = Math.max(1, running.size() - excused);
    excused = 0;
    int lastingRunnable = 0;
    int blocked = 0;
    long oldest = 0;
    for (Task task : running) {
      long outlived = completed - task.completedBefore;
      if (LimitRules.isLasting(now - task.startedAt, outlived, others)) {
        excused++;
        lastingRunnable += task.blockMillis > 0 ? 0 : 1;
      } else if (task.blockMillis > 0) {
        blocked++;
      } else {
        oldest = Math.max(oldest, now - task.startedAt);
      }
    }
    int runnable = running.size() - excused - blocked;
    int heldBack = maxThreads - running.size();
    limit =
        rules.next(
            new Sample(
                now,
                reported,
                completed,
                heldBack,
                excused,
                excused,
                runnable,
                blocked,
                blocked,
                lastingRunnable,
                oldest,
                oldest,
                cpuNanos,
                costs.spread(),
                false,
                0));
    cpuNanos = 0;
    nextSample = now + rules.pauseNanos();
  }
}
