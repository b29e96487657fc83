package dev.malthus.testkit;

/** A step of a test, which returns nothing and may throw anything. */
@FunctionalInterface
public interface Action {
  /**
   * Performs the step.
   *
   * @throws Exception if the step fails
   */
  void run() throws Exception;
}
