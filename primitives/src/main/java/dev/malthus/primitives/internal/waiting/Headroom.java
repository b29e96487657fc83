package dev.malthus.primitives.internal.waiting;

import java.util.Objects;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;

/**
 * Makes the JVM fail before the engine changes any state, if it is going to fail. The engine
 * allocates its objects up front; this class covers the two needs that do not show in the code:
 * stack, and the loading of classes.
 */
public final class Headroom {
  /** About 3 KB, compiled; twice what the deepest path under the guard needs, interpreted. */
  private static final int FRAMES = 14;

  private Headroom() {}

  /**
   * Throws {@link StackOverflowError} unless there is stack for any slow path. The JDK's locks have
   * stack that the JVM reserves for them, but a library can only try it out.
   */
  public static void requireStack() {
    descend(FRAMES, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
  }

  /** Does the same for a caller that changes state first, and must not fail a later check. */
  public static void requireStackTwice() {
    descend(2 * FRAMES, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);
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

  /**
   * Loads and initializes the given classes, and those of the JDK that slow paths use. Loading runs
   * the class loader's code, which allocates and may park.
   */
  public static void preload(Class<?>... engine) {
    Class<?>[] jdk = {
      ForkJoinPool.ManagedBlocker.class,
      InterruptedException.class,
      LinkageError.class,
      LockSupport.class,
      Math.class,
      Objects.class,
      OutOfMemoryError.class,
      StackOverflowError.class,
      System.class,
      Thread.class,
      ThreadLocalRandom.class,
      VirtualMachineError.class,
      ForkJoinWorkerThread.class
    };
    try {
      for (Class<?>[] types : new Class<?>[][] {jdk, engine}) {
        for (Class<?> type : types) {
          Class.forName(type.getName(), true, Headroom.class.getClassLoader());
        }
      }
    } catch (ClassNotFoundException impossible) {
      throw new LinkageError(impossible.getMessage(), impossible);
    }
  }
}
