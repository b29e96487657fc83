package dev.malthus.pools.parity;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.Random;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * A releaser writes and then looks for waiters; a waiter announces itself and then looks for
 * supply. If either lacks a fence between its two steps, both can miss the other, but only when
 * they meet within a fraction of a microsecond. So this test steers each release toward the moment
 * at which the waiter falls asleep. Nobody else could wake it, so a miss ends the test with its
 * stack.
 */
class ReleaseFenceTest {
  private static final int ROUNDS = Boolean.getBoolean("malthus.thorough") ? 200_000 : 10_000;

  /** On a busy machine the threads seldom run at once, and more rounds would show nothing. */
  private static final Duration LONGEST_RUN = Duration.ofNanos(ROUNDS * 50_000L);

  private static final int LONGS_PER_CACHE_LINE = 8;
  private static final long STEP_NANOS = 20;

  /** Outlasts a pause of {@link Await}, or the two threads would sleep in turns for ever. */
  private static final long LONGEST_SPIN_NANOS = 5_000_000;

  /** Writing lines that the other thread wrote last keeps the release in the store buffer. */
  private final long[] guarded = new long[24 * LONGS_PER_CACHE_LINE];

  private volatile int begun;
  private volatile int finished;
  private volatile boolean over;

  @ParameterizedTest
  @EnumSource
  void aReleaseJustAsTheWaiterFallsAsleepWakesIt(Place place) throws Exception {
    Passage passage = place.open(AdmissionPolicy.mostlyLifo().withSpin(Duration.ZERO));
    Actor<?> waiter = Actor.run("waiter", () -> follow(passage));
    Random random = new Random(1);
    long untilAsleep = 1_000;
    long end = System.nanoTime() + LONGEST_RUN.toNanos();
    try {
      for (int round = 1; round <= ROUNDS && System.nanoTime() - end < 0; round++) {
        AutoCloseable pass = passage.enter();
        boolean steering = round % 4 == 0;
        long delay = steering ? untilAsleep : random.nextLong(untilAsleep);
        begun = round;
        spinWhile(() -> true, delay);
        if (steering) {
          boolean asleep = LockSupport.getBlocker(waiter.thread()) != null;
          untilAsleep = Math.max(STEP_NANOS, untilAsleep + (asleep ? -STEP_NANOS : STEP_NANOS));
        }
        leave(pass);
        await(
            () -> "this thread gets its grant: " + waiter,
            () -> finished == begun || waiter.isDone());
      }
    } finally {
      over = true;
    }
    waiter.join();
    assertEquals(2L * begun, guarded[0]);
  }

  private void follow(Passage passage) throws Exception {
    while (true) {
      await(() -> "the next round", () -> over || begun != finished);
      if (over) {
        return;
      }
      leave(passage.enter());
      finished = begun;
    }
  }

  private void leave(AutoCloseable pass) throws Exception {
    long turns = guarded[0] + 1;
    for (int index = 0; index < guarded.length; index += LONGS_PER_CACHE_LINE) {
      guarded[index] = turns;
    }
    pass.close();
  }

  private static void await(Supplier<String> what, BooleanSupplier condition) {
    spinWhile(() -> !condition.getAsBoolean(), LONGEST_SPIN_NANOS);
    Await.until(what, condition);
  }

  private static void spinWhile(BooleanSupplier condition, long nanos) {
    long start = System.nanoTime();
    while (condition.getAsBoolean() && System.nanoTime() - start < nanos) {
      Thread.onSpinWait();
    }
  }
}
