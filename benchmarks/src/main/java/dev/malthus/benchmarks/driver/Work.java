package dev.malthus.benchmarks.driver;

import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The loops that stand for real work. Random state stays in a register, as a xor-shift. */
public final class Work {
  /** The length of a 256 KB array. */
  public static final int SCRATCH_INTS = 64 * 1024;

  /** Passes one calibration to every JVM of a race, so that all sides do the same work. */
  public static final String SPEED_PROPERTY = "malthus.turnsPerMicrosecond";

  private static final ThreadLocal<int[]> SCRATCH =
      ThreadLocal.withInitial(() -> new int[SCRATCH_INTS]);

  private static long turnsPerMicrosecond = Long.getLong(SPEED_PROPERTY, 0);

  private Work() {}

  /** Returns a state for {@link #next}. */
  public static int seed() {
    return ThreadLocalRandom.current().nextInt() | 1;
  }

  /** Returns the next random state. */
  public static int next(int random) {
    int mixed = random ^ (random << 13);
    mixed ^= mixed >>> 17;
    return mixed ^ (mixed << 5);
  }

  /** Maps a random number to {@code [0, bound)} without a division. */
  public static int below(int bound, int random) {
    return (int) ((Integer.toUnsignedLong(random) * bound) >>> 32);
  }

  /** Returns an array for {@link #readRandomly}. */
  public static int[] ones(int length) {
    int[] array = new int[length];
    Arrays.fill(array, 1);
    return array;
  }

  /** Loads random elements of an array of ones. Checking their sum keeps the loads alive. */
  public static void readRandomly(int[] ones, int count) {
    int random = seed();
    int sum = 0;
    for (int load = 0; load < count; load++) {
      random = next(random);
      sum += ones[below(ones.length, random)];
    }
    Check.equal("sum of the elements read", count, sum);
  }

  /** Stores to random elements of a 256 KB array that belongs to the calling thread. */
  public static void writeScratch(int count) {
    writeRandomly(SCRATCH.get(), count);
  }

  /** Stores to random elements of an array. */
  public static void writeRandomly(int[] array, int count) {
    int random = seed();
    for (int store = 0; store < count; store++) {
      random = next(random);
      array[below(array.length, random)] = random;
    }
  }

  /** Burns cycles and touches no memory. */
  public static void delay(int iterations) {
    int random = seed();
    for (int iteration = 0; iteration < iterations; iteration++) {
      random = next(random);
    }
    // A xor-shift never reaches zero, but the compiler cannot know that and must run the loop.
    if (random == 0) {
      throw new IllegalStateException("the generator reached zero");
    }
  }

  /** Returns how many iterations of {@link #delay} take so long on a core of this machine. */
  public static synchronized int turnsFor(double microseconds) {
    if (turnsPerMicrosecond == 0) {
      // The quickest of many tries is the one that was compiled and not interrupted.
      int turns = 100_000;
      long quickest = Long.MAX_VALUE;
      for (int attempt = 0; attempt < 1000; attempt++) {
        long start = System.nanoTime();
        delay(turns);
        quickest = Math.min(quickest, System.nanoTime() - start);
      }
      turnsPerMicrosecond = Math.max(1, turns * 1000L / quickest);
    }
    return (int) Math.round(microseconds * turnsPerMicrosecond);
  }

  /** Sleeps, as a call to another service would. */
  public static void sleep(int milliseconds) {
    sleepUntil(System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(milliseconds));
  }

  /** Sleeps to a deadline finer than the milliseconds of {@code Thread.sleep} on JDK 17. */
  public static void sleepUntil(long deadlineNanos) {
    long remaining = deadlineNanos - System.nanoTime();
    while (remaining > 0) {
      LockSupport.parkNanos(remaining);
      remaining = deadlineNanos - System.nanoTime();
    }
  }
}
