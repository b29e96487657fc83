package dev.malthus.benchmarks.stress;

import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.locks.LockSupport;

/** The random choices of one thread in one episode. */
final class Dice {
  /** The ways to ask a primitive for something. */
  enum Manner {
    UNINTERRUPTIBLY,
    INTERRUPTIBLY,
    TIMED,
    AT_ONCE
  }

  private static final List<Manner> MANNERS = List.of(Manner.values());
  private static final List<Manner> UNTIMED = List.of(Manner.UNINTERRUPTIBLY, Manner.INTERRUPTIBLY);

  /** Delays run from 1 ns to about 250 µs, which brackets a spin, a park and a wake-up. */
  private static final int DELAY_BITS = 18;

  private final SplittableRandom random;
  private final boolean calm;

  /** Calm dice choose no timeouts, since a waiter that gives up passes on a forgotten wake-up. */
  Dice(long seed, boolean calm) {
    this.random = new SplittableRandom(seed);
    this.calm = calm;
  }

  Dice split() {
    return new Dice(random.nextLong(), calm);
  }

  int below(int bound) {
    return random.nextInt(bound);
  }

  boolean oneIn(int chances) {
    return below(chances) == 0;
  }

  <T> T pick(List<T> choices) {
    return choices.get(below(choices.size()));
  }

  Manner manner() {
    return pick(calm ? UNTIMED : MANNERS);
  }

  long nanos() {
    return 1L + below(2 << below(DELAY_BITS));
  }

  /** Passes a little time: mostly none, sometimes busily, and rarely off the processor. */
  void dawdle() {
    if (oneIn(64)) {
      LockSupport.parkNanos(nanos());
    } else if (oneIn(4)) {
      for (int spins = below(64); spins > 0; spins--) {
        Thread.onSpinWait();
      }
    }
  }
}
