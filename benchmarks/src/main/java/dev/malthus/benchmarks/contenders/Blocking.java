package dev.malthus.benchmarks.contenders;

/** An action that may wait. */
@FunctionalInterface
public interface Blocking {
  /** Runs the action. */
  void run() throws InterruptedException;
}
