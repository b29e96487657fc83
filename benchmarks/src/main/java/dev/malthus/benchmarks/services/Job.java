package dev.malthus.benchmarks.services;

/** What a task does. Any number of threads run one job at once, and each run checks its result. */
@FunctionalInterface
public interface Job {
  /** Does the work once, and throws if its result is wrong. */
  void run() throws Exception;

  /** Returns what a client that asks now is asking for. */
  default Job current() {
    return this;
  }

  /** Repeats the work for so long, to get it compiled. */
  default void prepare(long nanos) throws Exception {
    long start = System.nanoTime();
    while (System.nanoTime() - start < nanos) {
      run();
    }
  }

  /** Checks the final state, and releases everything. */
  default void finish() throws Exception {}
}
