package dev.malthus.benchmarks.stress;

/** Assertions that need no test framework. */
final class Checks {
  private Checks() {}

  static void check(boolean holds, String claim) {
    if (!holds) {
      throw new AssertionError("violated: " + claim);
    }
  }

  static void checkEqual(long expected, long actual, String what) {
    if (expected != actual) {
      throw new AssertionError(what + " should be " + expected + ", but is " + actual);
    }
  }

  /** Reads a system property, and refuses a value that {@code Long.getLong} would ignore. */
  static long setting(String name, long otherwise) {
    String text = System.getProperty(name, "");
    if (text.isEmpty()) {
      return otherwise;
    }
    if (!text.matches("\\d{1,18}")) {
      throw new IllegalArgumentException(name + " must be a whole number, 0 or more: " + text);
    }
    return Long.parseLong(text);
  }
}
