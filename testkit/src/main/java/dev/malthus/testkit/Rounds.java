package dev.malthus.testkit;

import java.util.Random;

/** How long the contract suites' races run, and how they vary their timing. */
final class Rounds {
  /** Enough to hit a window of microseconds most times, in a few hundredths of a second. */
  static final int COUNT = Integer.getInteger("malthus.testkit.rounds", 60);

  /** How many operations each thread of a stress test performs. */
  static final int OPERATIONS = 20 * COUNT;

  /** A timeout that is meant to expire: long enough to park, and short enough not to be felt. */
  static final long BRIEF_NANOS = 2_000_000;

  /** A timeout that a grant is to race: just long enough for the waiter to park first. */
  static final long RACED_NANOS = 300_000;

  /** Somewhat more than a parked thread takes to wake, so offsets fall on both sides of that. */
  private static final int WIDEST_OFFSET_NANOS = 150_000;

  private Rounds() {}

  /** One round of a race between two events. */
  interface Round {
    /**
     * Plays the round.
     *
     * @param variant chooses among arrangements, by its low bits
     * @param offsetNanos how far apart to place the two events
     */
    void play(int variant, long offsetNanos) throws Exception;
  }

  /** Plays every round, with offsets that are densest near zero. */
  static void sweep(Round round) throws Exception {
    Random random = new Random(COUNT);
    for (int variant = 0; variant < COUNT; variant++) {
      round.play(variant, (long) (WIDEST_OFFSET_NANOS * Math.pow(random.nextDouble(), 2)));
    }
  }

  /** Runs two actions in the order that the variant's lowest bit gives, an offset apart. */
  static void collide(int variant, long offsetNanos, Action one, Action other) throws Exception {
    boolean inOrder = variant % 2 == 0;
    (inOrder ? one : other).run();
    spinUntil(System.nanoTime() + offsetNanos);
    (inOrder ? other : one).run();
  }

  /** Places a grant from a little before a raced timeout until its waiter has woken. */
  static long aroundTimeout(long offsetNanos) {
    return RACED_NANOS + WIDEST_OFFSET_NANOS * 2 / 3 - offsetNanos;
  }

  /** Delays more finely than a sleep can. */
  static void spinUntil(long nanoTime) {
    while (nanoTime - System.nanoTime() > 0) {
      Thread.onSpinWait();
    }
  }
}
