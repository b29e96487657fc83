package dev.malthus.benchmarks.driver;

/** Fails a run whose results are wrong. */
public final class Check {
  private Check() {}

  /** Throws unless a result is as expected. */
  public static void equal(String what, long expected, long actual) {
    if (actual != expected) {
      throw new IllegalStateException(what + ": expected " + expected + ", found " + actual);
    }
  }
}
