package dev.malthus.benchmarks.recovery;

import dev.malthus.benchmarks.Compare;

/** Races the recovery rows in one set of JVMs. The only argument is the number of rounds. */
public final class Recovery {
  private static final int DEFAULT_ROUNDS = 5;

  private Recovery() {}

  public static void main(String[] arguments) {
    if (arguments.length > 1 || (arguments.length == 1 && !arguments[0].matches("[1-9]\\d?"))) {
      System.err.println("Usage: Recovery [ROUNDS], where ROUNDS is from 1 to 99");
      System.exit(2);
    }
    int rounds = arguments.length == 0 ? DEFAULT_ROUNDS : Integer.parseInt(arguments[0]);
    Compare.main(
        new String[] {
          "--rows=^recovery/", "--rounds=1", "--seconds=" + rounds * Trouble.USUAL_SECONDS
        });
  }
}
