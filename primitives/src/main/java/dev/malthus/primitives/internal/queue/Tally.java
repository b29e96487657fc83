package dev.malthus.primitives.internal.queue;

/** The number of elements that have passed one end of a queue, on a cache line of its own. */
final class Tally {
  @SuppressWarnings("unused")
  private long before1, before2, before3, before4, before5, before6;

  /**
   * Written by the thread that has the end to itself. An operation takes effect with this write.
   */
  volatile long count;

  /**
   * A count that this end is known to be allowed to reach. The true limit only grows, so the end
   * reads the other's cache line only on catching up with this one. Written as the count is, and
   * read by anybody as a hint.
   */
  long knownLimit;

  @SuppressWarnings("unused")
  private long after1, after2, after3, after4, after5, after6;
}
