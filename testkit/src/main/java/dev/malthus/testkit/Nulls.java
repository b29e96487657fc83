package dev.malthus.testkit;

/** Lets null-checked sources pass the null that an implementation must refuse. */
final class Nulls {
  private Nulls() {}

  @SuppressWarnings({"NullAway", "TypeParameterUnusedInFormals"}) // Null belongs to every type.
  static <T> T of() {
    return null;
  }
}
