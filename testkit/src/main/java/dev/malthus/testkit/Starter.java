package dev.malthus.testkit;

/** Lets one thread time its move from the moment at which another begins to wait. */
final class Starter {
  /** About the time to start a thread; past it, spinning only keeps that thread off a processor. */
  private static final long SPIN_NANOS = 300_000;

  private long firedAt;
  private volatile boolean fired;

  void fire() {
    firedAt = System.nanoTime();
    fired = true;
  }

  void spinUntilAfter(long delayNanos) {
    long start = System.nanoTime();
    while (!fired && System.nanoTime() - start < SPIN_NANOS) {
      Thread.onSpinWait();
    }
    Await.until("the other thread begins", () -> fired);
    Rounds.spinUntil(firedAt + delayNanos);
  }
}
