package dev.malthus.testkit;

import static org.junit.jupiter.api.Assertions.assertFalse;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;

/** A task that occupies its worker until it is let go or interrupted. */
final class HeldTask implements Runnable {
  private final CountDownLatch release = new CountDownLatch(1);
  private volatile boolean started;
  private volatile boolean interrupted;
  private volatile boolean finished;

  /** Returns a new task once a worker of the pool is running it. */
  static HeldTask runningOn(ExecutorService pool) {
    HeldTask task = new HeldTask();
    pool.execute(task);
    task.awaitStart();
    return task;
  }

  @Override
  public void run() {
    started = true;
    try {
      release.await();
    } catch (InterruptedException e) {
      interrupted = true;
    }
    finished = true;
  }

  boolean hasStarted() {
    return started;
  }

  void awaitStart() {
    Await.until("the task starts", () -> started);
  }

  void awaitInterrupt() {
    Await.until("the task is interrupted", () -> interrupted);
  }

  /** Lets the task end, and checks that nothing interrupted it. */
  void finish() {
    release.countDown();
    Await.until("the task finishes", () -> finished);
    assertFalse(interrupted, "the task was interrupted");
  }
}
