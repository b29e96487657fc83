package dev.malthus.benchmarks.stress;

/**
 * A primitive in the soak. Each step gives back all that it takes, so once the threads stop taking
 * new steps, all must finish without help.
 */
interface Subject {
  /** Does one thread's operation. It may be interrupted only while it holds nothing. */
  void step(Dice dice) throws InterruptedException;

  /** Resizes or inspects the primitive. Called by one thread, never after {@link #shutDown}. */
  void disturb(Dice dice);

  /** Whether steps may wait until the primitive is closed. */
  default boolean needsShutDown() {
    return false;
  }

  /** Closes the primitive, if it can be closed, while threads are using it. */
  default void shutDown(Dice dice) {}

  /** Checks, after all steps have ended, that nothing was lost, doubled or left behind. */
  void audit() throws InterruptedException;
}
