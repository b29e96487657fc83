package dev.malthus.pools.internal.lending;

/**
 * Remembers, for some threads, the index of the cell that each returned last: its favourite. This
 * is a small cache, read and written without synchronization. Threads may evict each other, and any
 * answer is only a guess. Unlike a thread-local, it leaves nothing behind in the threads.
 */
final class Favourites {
  static final int NONE = -1;

  /** So many places that threads which run at the same time rarely share one. A power of two. */
  private static final int PLACES =
      Integer.highestOneBit(Math.max(64, 8 * Runtime.getRuntime().availableProcessors()));

  /** Each holds a thread's id in its high half, and a cell's index plus one in its low half. */
  private final long[] entries = new long[PLACES];

  /** Returns the calling thread's favourite, or {@link #NONE}. */
  int get() {
    int thread = threadId();
    long entry = entries[thread & (PLACES - 1)];
    return (int) (entry >>> Integer.SIZE) == thread ? (int) entry - 1 : NONE;
  }

  void set(int index) {
    int thread = threadId();
    entries[thread & (PLACES - 1)] = ((long) thread << Integer.SIZE) + index + 1;
  }

  @SuppressWarnings("deprecation") // Its successor is not in JDK 17.
  private static int threadId() {
    return (int) Thread.currentThread().getId();
  }
}
