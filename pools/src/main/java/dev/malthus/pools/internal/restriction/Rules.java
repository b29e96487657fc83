package dev.malthus.pools.internal.restriction;

/** Decides from samples how many tasks may run at once. It reads no clock and touches no thread. */
interface Rules {
  /** Returns the limit that holds until the next sample. */
  int next(Sample sample);

  /** How long to wait for the next sample. */
  long pauseNanos();

  /** Whether cheap tasks may go on passing the others, until the next sample. */
  default boolean allowsPassing() {
    return true;
  }
}
