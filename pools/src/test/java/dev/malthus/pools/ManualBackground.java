package dev.malthus.pools;

import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.pools.internal.lending.Background;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongUnaryOperator;

/**
 * A clock that stands still, and background work that runs on the test's thread when told to. A
 * round runs only if the pool has set the alarm, so a forgotten wake-up fails the test.
 */
final class ManualBackground implements Background {
  final Queue<Runnable> chores = new ConcurrentLinkedQueue<>();
  final AtomicInteger clockReads = new AtomicInteger();
  LongUnaryOperator random = bound -> 0;
  volatile Runnable round;
  volatile Runnable onNextWake;

  private final AtomicLong now = new AtomicLong();
  private final AtomicLong alarm = new AtomicLong(NEVER);

  /** Moves the clock, and runs nothing. */
  void pass(Duration time) {
    now.addAndGet(time.toNanos());
  }

  void advance(Duration time) {
    pass(time);
    settle();
  }

  /** Runs rounds and chores until none is due. */
  void settle() {
    runRounds();
    while (!chores.isEmpty()) {
      chores.remove().run();
      runRounds();
    }
  }

  /** Runs the rounds that are due, and leaves their chores in the queue. */
  void runRounds() {
    for (int rounds = 0; round != null && alarm.get() <= now.get(); rounds++) {
      assertTrue(rounds < 100, "the upkeep spins");
      alarm.set(NEVER);
      round.run();
    }
  }

  boolean isAlarmSet() {
    return round != null && alarm.get() != NEVER;
  }

  @Override
  public long now() {
    clockReads.incrementAndGet();
    return now.get();
  }

  @Override
  public long random(long bound) {
    return random.applyAsLong(bound);
  }

  @Override
  public void start(Runnable round) {
    this.round = round;
  }

  @Override
  public void wakeAt(long time) {
    alarm.accumulateAndGet(time, Math::min);
    Runnable action = onNextWake;
    if (action != null) {
      onNextWake = null;
      action.run();
    }
  }

  @Override
  public void execute(String role, Runnable chore) {
    chores.add(chore);
  }

  @Override
  public void stop() {
    round = null;
  }
}
