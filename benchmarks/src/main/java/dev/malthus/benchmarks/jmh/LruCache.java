package dev.malthus.benchmarks.jmh;

import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** A cache shaped like the paper's: a red-black tree, and a list in order of use. */
final class LruCache {
  private final int capacity;
  private final Map<Integer, Integer> values = new TreeMap<>();
  private final Set<Integer> leastRecentFirst = new LinkedHashSet<>();

  LruCache(int capacity) {
    this.capacity = capacity;
  }

  /** Returns the key's value; a miss installs the key as its own value. */
  int lookUp(Integer key) {
    Integer value = values.computeIfAbsent(key, missing -> missing);
    leastRecentFirst.remove(key);
    leastRecentFirst.add(key);
    if (values.size() > capacity) {
      Integer evicted = leastRecentFirst.iterator().next();
      leastRecentFirst.remove(evicted);
      values.remove(evicted);
    }
    return value;
  }
}
