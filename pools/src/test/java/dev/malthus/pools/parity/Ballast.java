package dev.malthus.pools.parity;

/** Fills the heap of a child JVM, and frees it again. */
final class Ballast {
  /** Each piece holds the one before it in its first slot. */
  private Object[] lastPiece;

  void fillTheHeap() {
    for (int length = 1 << 20; length > 0; ) {
      try {
        Object[] piece = new Object[length];
        piece[0] = lastPiece;
        lastPiece = piece;
      } catch (OutOfMemoryError full) {
        length /= 4;
      }
    }
  }

  /** Frees the smallest pieces first. */
  void drop(int pieces) {
    for (int dropped = 0; dropped < pieces && lastPiece != null; dropped++) {
      lastPiece = (Object[]) lastPiece[0];
    }
  }

  void dropAll() {
    lastPiece = null;
  }
}
