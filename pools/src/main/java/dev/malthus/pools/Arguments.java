package dev.malthus.pools;

import static java.util.Objects.requireNonNull;

import java.time.Duration;

/** Argument checks whose messages name the argument and its value. */
final class Arguments {
  private Arguments() {}

  static int atLeast(int least, int value, String name) {
    if (value < least) {
      throw new IllegalArgumentException(name + " must be at least " + least + ", but is " + value);
    }
    return value;
  }

  static Duration notNegative(Duration value, String name) {
    if (requireNonNull(value, name).isNegative()) {
      throw new IllegalArgumentException(name + " must not be negative, but is " + value);
    }
    return value;
  }
}
