package dev.malthus.benchmarks.workloads;

/** What an executor's task does. */
public enum Task {
  /** Nothing. */
  EMPTY {
    @Override
    void run() {}
  },
  /** 1,000 random writes to a 256 KB array of the worker's own. */
  WRITES {
    @Override
    void run() {
      Work.writeRandomly(SCRATCH.get(), 1000);
    }
  },
  /** A sleep of 2 ms. */
  SLEEP {
    @Override
    void run() {
      Work.block();
    }
  };

  private static final ThreadLocal<int[]> SCRATCH =
      ThreadLocal.withInitial(() -> new int[Work.SCRATCH_INTS]);

  abstract void run();
}
