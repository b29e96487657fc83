package dev.malthus.primitives;

import dev.malthus.primitives.internal.waiting.Rules;

/** Lets the tests of the internal packages state their policies as users do. */
public final class Engine {
  private Engine() {}

  public static Rules rulesOf(AdmissionPolicy policy) {
    return policy.rules;
  }
}
