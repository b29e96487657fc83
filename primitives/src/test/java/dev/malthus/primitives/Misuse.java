package dev.malthus.primitives;

import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import org.junit.jupiter.api.function.Executable;

/** Checks that a refusal explains itself. */
final class Misuse {
  private Misuse() {}

  static void assertRefused(Class<? extends Throwable> type, Executable call, String... mentions) {
    String message = assertThrows(type, call).getMessage();
    for (String mention : mentions) {
      assertTrue(message.contains(mention), () -> "no mention of " + mention + " in: " + message);
    }
  }
}
