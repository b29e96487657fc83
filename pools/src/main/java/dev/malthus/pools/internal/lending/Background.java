package dev.malthus.pools.internal.lending;

/**
 * The clock, randomness and threads of one pool. Tests supply their own, so that they decide when
 * time passes and when background work runs. Times are nanoseconds, and never negative.
 */
public interface Background {
  /** The time that never comes, and the duration that never ends. */
  long NEVER = Long.MAX_VALUE;

  /** Adds a duration to a time, without overflow. */
  static long after(long time, long duration) {
    return duration >= NEVER - time ? NEVER : time + duration;
  }

  long now();

  /** Returns a number from zero to the bound, inclusive. */
  long random(long bound);

  /** From now on, runs the round whenever the alarm goes off. Rounds never overlap. */
  void start(Runnable round);

  /**
   * Sets the alarm, unless it is set to an earlier time already. The alarm is cleared just before
   * each round, so a round that begins after this call is certain. Does nothing unless started.
   */
  void wakeAt(long time);

  /** Runs a chore that may block for ever, without delaying anything else. Never throws. */
  void execute(String role, Runnable chore);

  /** Ends the rounds. Chores under way run to their end. */
  void stop();
}
