package dev.malthus.benchmarks.jmh;

/**
 * A full chained hash map from int to int, which like C++'s {@code unordered_map} costs a load of
 * the bucket and then of the node. A {@code HashMap} of this size takes seconds to fill, and would
 * box on each update.
 */
final class KeyMap {
  static final int KEYS = 10_000_000;

  /** Filled once in a JVM. The values are never read, so runs can share it. */
  static final KeyMap FULL = new KeyMap();

  // A node is three consecutive ints.
  private static final int KEY = 0;
  private static final int VALUE = 1;
  private static final int NEXT = 2;
  private static final int NODE_INTS = 3;

  private final int[] buckets = new int[KEYS];
  private final int[] nodes = new int[KEYS * NODE_INTS];

  private KeyMap() {
    for (int key = 0; key < KEYS; key++) {
      int node = key * NODE_INTS;
      nodes[node + KEY] = key;
      nodes[node + NEXT] = buckets[bucketOf(key)];
      buckets[bucketOf(key)] = node;
    }
  }

  /** Updates the value of a key, which must be below {@link #KEYS}. */
  void increment(int key) {
    int node = buckets[bucketOf(key)];
    while (nodes[node + KEY] != key) {
      node = nodes[node + NEXT];
    }
    nodes[node + VALUE]++;
  }

  /** An int is its own hash, in C++ as in Java. */
  private static int bucketOf(int key) {
    return key % KEYS;
  }
}
