package dev.malthus.benchmarks.harness;

/** Counts the distinct threads that did some work. A thread writes only on its first visit. */
public final class ThreadCensus {
  /** A power of two above any pool's size; a pool's thread ids are close, so none collide. */
  private static final int SLOTS = 4096;

  private volatile boolean[] seen = new boolean[SLOTS];

  /** Counts the calling thread. */
  public void mark() {
    boolean[] current = seen;
    int slot = (int) (Thread.currentThread().getId() % SLOTS);
    if (!current[slot]) {
      current[slot] = true;
    }
  }

  /** Returns the count and starts a new one. A thread that races this may be in neither. */
  int countAndReset() {
    boolean[] counted = seen;
    seen = new boolean[SLOTS];
    int count = 0;
    for (boolean marked : counted) {
      count += marked ? 1 : 0;
    }
    return count;
  }
}
