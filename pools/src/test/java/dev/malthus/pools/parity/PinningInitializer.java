package dev.malthus.pools.parity;

/** Defined anew each time that {@link OneCarrier} wants to run something in a class initializer. */
final class PinningInitializer {
  static {
    try {
      OneCarrier.whilePinned.run();
    } catch (Exception e) {
      throw new AssertionError(e);
    }
  }

  private PinningInitializer() {}
}
