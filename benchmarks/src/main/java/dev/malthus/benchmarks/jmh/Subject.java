package dev.malthus.benchmarks.jmh;

import static dev.malthus.benchmarks.contenders.Names.OURS;

import dev.malthus.benchmarks.contenders.Names;
import dev.malthus.benchmarks.driver.BusyThreads;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;

/** What the threads of a benchmark share. */
@State(Scope.Benchmark)
public abstract class Subject {
  /** The contender; see {@link Names}. */
  @Param(OURS)
  public String side = OURS;

  /** Microseconds of work on each side of an operation, or the name of one of the Sections. */
  @Param("0")
  public String work = "0";

  /** How many threads compute beside the load. */
  @Param("0")
  public int busyThreads;

  private int callers;
  private long steps;

  /** Null while the subject is paused. */
  private @Nullable BusyThreads busy;

  /** Creates what is measured. JMH needs {@code @Setup} on each override. */
  public abstract void create() throws Exception;

  /** Starts the threads that run beside the callers. Only the first call after a pause counts. */
  final synchronized void resume() {
    if (busy == null) {
      startConsumers();
      busy = BusyThreads.start(busyThreads);
    }
  }

  /**
   * Leaves no thread running, once the callers have stopped. Only the first call counts.
   *
   * @param whenDrained runs when the last operation is complete, before the busy threads end
   */
  final synchronized void pause(Runnable whenDrained) throws Exception {
    BusyThreads running = busy;
    if (running != null) {
      busy = null;
      try {
        drain();
        whenDrained.run();
      } finally {
        running.stop();
      }
    }
  }

  /** Starts the threads that complete the callers' operations, if there are any. */
  void startConsumers() {}

  /** Waits until those threads have completed every operation and are asleep. */
  void drain() throws Exception {}

  synchronized void join() {
    callers++;
  }

  /**
   * The last thread to leave finishes the subject. This is not a JMH tear-down, because the other
   * threads would sleep for a second while one of them ran that.
   */
  synchronized void leave(long ownSteps) throws Exception {
    steps += ownSteps;
    if (--callers == 0) {
      finish(steps);
    }
  }

  /** Checks the final state against the steps that all threads made, and releases everything. */
  abstract void finish(long steps) throws Exception;
}
