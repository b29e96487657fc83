package dev.malthus.benchmarks.jmh;

import java.util.concurrent.ThreadLocalRandom;

/** A circular list of 50 elements, each at a random offset in its own 8 KB of one array. */
final class PageRing {
  private static final int ELEMENTS = 50;
  private static final int PAGE_INTS = 8 * 1024 / Integer.BYTES;

  /** Where the array keeps the walk's position, clear of the elements and of other objects. */
  private static final int POSITION = ELEMENTS * PAGE_INTS + PAGE_INTS / 2;

  private final int[] memory = new int[(ELEMENTS + 1) * PAGE_INTS];

  PageRing() {
    int[] offsets = ThreadLocalRandom.current().ints(ELEMENTS, 0, PAGE_INTS).toArray();
    for (int page = 0; page < ELEMENTS; page++) {
      int next = (page + 1) % ELEMENTS;
      memory[page * PAGE_INTS + offsets[page]] = next * PAGE_INTS + offsets[next];
    }
    memory[POSITION] = offsets[0];
  }

  void advance(int elements) {
    int position = memory[POSITION];
    for (int step = 0; step < elements; step++) {
      position = memory[position];
    }
    memory[POSITION] = position;
  }
}
