package dev.malthus.benchmarks.driver;

import java.util.ArrayList;
import java.util.List;

/** Threads that compete with a load for the processors. Their CPU time is not the load's. */
public final class BusyThreads {
  static final String NAME = "busy";

  /** Some microseconds of arithmetic between two looks at the flag. */
  private static final int TURNS = 10_000;

  private final List<Thread> threads = new ArrayList<>();
  private volatile boolean stopped;

  /** Starts so many threads, which compute until they are stopped. */
  public static BusyThreads start(int count) {
    BusyThreads busy = new BusyThreads();
    for (int index = 0; index < count; index++) {
      Thread thread = LoadThreads.platform(busy::compute);
      thread.setName(NAME);
      thread.start();
      busy.threads.add(thread);
    }
    return busy;
  }

  private BusyThreads() {}

  private void compute() {
    while (!stopped) {
      Work.delay(TURNS);
    }
  }

  /** Ends the threads, and waits for them. */
  public void stop() throws InterruptedException {
    stopped = true;
    for (Thread thread : threads) {
      thread.join();
    }
  }
}
