package dev.malthus.benchmarks.jmh;

import static dev.malthus.benchmarks.contenders.Names.OURS;

import dev.malthus.benchmarks.contenders.Names;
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

  private int callers;
  private long steps;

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
