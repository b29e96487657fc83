package dev.malthus.benchmarks.workloads;

import dev.malthus.benchmarks.harness.Workload;
import java.util.Arrays;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** The loops that stand for real work. Random state stays in a register, as a xor-shift. */
final class Work {
  /** The length of a 256 KB array. */
  static final int SCRATCH_INTS = 64 * 1024;

  private static final long BLOCKING_NANOS = TimeUnit.MILLISECONDS.toNanos(2);

  private Work() {}

  static int seed() {
    return ThreadLocalRandom.current().nextInt() | 1;
  }

  static int next(int random) {
    int mixed = random ^ (random << 13);
    mixed ^= mixed >>> 17;
    return mixed ^ (mixed << 5);
  }

  /** Maps a random number to {@code [0, bound)} without a division. */
  static int below(int bound, int random) {
    return (int) ((Integer.toUnsignedLong(random) * bound) >>> 32);
  }

  static int[] ones(int length) {
    int[] array = new int[length];
    Arrays.fill(array, 1);
    return array;
  }

  /** Loads random elements of an array of ones. Checking their sum keeps the loads alive. */
  static void readRandomly(int[] ones, int count) {
    int random = seed();
    int sum = 0;
    for (int load = 0; load < count; load++) {
      random = next(random);
      sum += ones[below(ones.length, random)];
    }
    Workload.expect("sum of the elements read", count, sum);
  }

  static void writeRandomly(int[] array, int count) {
    int random = seed();
    for (int store = 0; store < count; store++) {
      random = next(random);
      array[below(array.length, random)] = random;
    }
  }

  /** Burns cycles and touches no memory. */
  static void delay(int iterations) {
    int random = seed();
    for (int iteration = 0; iteration < iterations; iteration++) {
      random = next(random);
    }
    // A xor-shift never reaches zero, but the compiler cannot know that and must run the loop.
    if (random == 0) {
      throw new IllegalStateException("the generator reached zero");
    }
  }

  /** Sleeps for 2 ms, as a call to another service would. */
  static void block() {
    sleepUntil(System.nanoTime() + BLOCKING_NANOS);
  }

  /** Sleeps to a deadline finer than the milliseconds of {@code Thread.sleep} on JDK 17. */
  static void sleepUntil(long deadlineNanos) {
    long remaining = deadlineNanos - System.nanoTime();
    while (remaining > 0) {
      LockSupport.parkNanos(remaining);
      remaining = deadlineNanos - System.nanoTime();
    }
  }
}
