package dev.malthus.pools.internal;

/**
 * Makes sure of some free stack before a change that takes several steps. A stack overflow in the
 * middle of one, or in the code that undoes it, would leave the counts wrong for good.
 */
public final class StackRoom {
  /** Even compiled, these frames outweigh the dozen interpreted ones of the deepest change. */
  private static final int FRAMES = 768;

  private StackRoom() {}

  /** Throws {@link StackOverflowError} now, if it might be thrown soon. */
  public static void require() {
    descend(FRAMES);
  }

  /** Tells whether {@link #require} would return. */
  public static boolean isAmple() {
    try {
      return descend(FRAMES) == FRAMES;
    } catch (StackOverflowError nearTheEnd) {
      return false;
    }
  }

  private static int descend(int frames) {
    return frames == 0 ? 0 : descend(frames - 1) + 1;
  }
}
