package dev.malthus.primitives.internal.runtime;

/**
 * Makes a call that has too little stack fail before it changes any state. The JDK's locks have
 * stack that the JVM reserves for them, but a library can only try it out.
 */
public final class StackProbe {
  /** About 3 KB, compiled two to a frame: twice the deepest path under the guard, interpreted. */
  private static final int FRAMES = 24;

  private StackProbe() {}

  /** Throws {@link StackOverflowError} unless there is stack for any slow path. */
  public static void require() {
    requireFor(1);
  }

  /** Does the same for a caller that changes state first, and must not fail a later check. */
  public static void requireTwice() {
    requireFor(2);
  }

  /** Does the same for a pool, whose changes have the slow paths of primitives inside them. */
  public static void requireAmple() {
    requireFor(4);
  }

  /** Does the same for a pool that changes state first, and must not fail a later ample check. */
  public static void requireMoreThanAmple() {
    requireFor(5);
  }

  /** Tells whether {@link #requireAmple} would return. */
  public static boolean isAmple() {
    try {
      requireAmple();
      return true;
    } catch (StackOverflowError nearTheEnd) {
      return false;
    }
  }

  private static void requireFor(int slowPaths) {
    descend(slowPaths * FRAMES, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
  }

  /** The arguments are needed after the call, so even a compiled frame has to hold them. */
  @SuppressWarnings("TooManyParameters")
  private static long descend(
      int frames,
      long a,
      long b,
      long c,
      long d,
      long e,
      long f,
      long g,
      long h,
      long i,
      long j,
      long k,
      long l,
      long m,
      long n,
      long o,
      long p) {
    long below =
        frames == 0 ? 0 : descend(frames - 1, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, a);
    long half = (((((((below + a) ^ b) + c) ^ d) + e) ^ f) + g) ^ h;
    return (((((((half + i) ^ j) + k) ^ l) + m) ^ n) + o) ^ p;
  }
}
