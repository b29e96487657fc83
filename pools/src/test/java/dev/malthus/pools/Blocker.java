package dev.malthus.pools;

import dev.malthus.testkit.Await;
import java.util.concurrent.CountDownLatch;

/** Holds the thread that runs it until it is released or interrupted. */
final class Blocker implements Runnable {
  private final CountDownLatch released = new CountDownLatch(1);
  volatile Thread thread;
  volatile boolean interrupted;

  @Override
  public void run() {
    thread = Thread.currentThread();
    try {
      released.await();
    } catch (InterruptedException e) {
      interrupted = true;
    }
  }

  Blocker awaitStart() {
    Await.until("the blocker starts", () -> thread != null);
    return this;
  }

  void release() {
    released.countDown();
  }
}
