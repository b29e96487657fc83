package dev.malthus.benchmarks.workloads;

import dev.malthus.benchmarks.harness.Workload;
import dev.malthus.benchmarks.workloads.LockLoop.Sections;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.apache.commons.math3.random.MersenneTwister;

/** The paper's lock benchmarks with its parameters. Each call creates new shared state. */
public final class LockSections {
  private static final int KEYSET_SIZE = 1000;

  private LockSections() {}

  /** Nothing inside the lock, and nothing outside. */
  public static Supplier<Sections> empty() {
    return () -> new Sections(() -> {}, () -> {});
  }

  /** RandArray: 100 random loads from a shared 1 MB array, then 400 from a private one. */
  public static Supplier<Sections> randArray() {
    return randArray(256 * 1024);
  }

  /** RandArray at the size of the perl benchmark, 50,000 elements. */
  public static Supplier<Sections> perlArray() {
    return randArray(50_000);
  }

  private static Supplier<Sections> randArray(int length) {
    int[] shared = Work.ones(length);
    return () -> {
      int[] own = Work.ones(length);
      return new Sections(() -> Work.readRandomly(shared, 100), () -> Work.readRandomly(own, 400));
    };
  }

  /** RingWalker: 10 pages of a shared ring, then 50 of a private one. */
  public static Supplier<Sections> ringWalker() {
    PageRing shared = new PageRing();
    return () -> {
      PageRing own = new PageRing();
      return new Sections(() -> shared.advance(10), () -> own.advance(50));
    };
  }

  /** The libslock stress test: 200 turns of a delay loop inside the lock, and 5,000 outside. */
  public static Supplier<Sections> delayLoop() {
    return () -> new Sections(() -> Work.delay(200), () -> Work.delay(5000));
  }

  /** keymap: updates a map of 10 million keys, 9 times in 10 at a key from the thread's keyset. */
  public static Supplier<Sections> keymap() {
    return keyed(KeyMap.KEYS, 0.1, KeyMap.FULL::increment);
  }

  /** LRUCache: 10,000 entries of a million keys; 1 lookup in 100 replaces a key of the keyset. */
  public static Supplier<Sections> lruCache() {
    LruCache cache = new LruCache(10_000);
    return keyed(1_000_000, 0.01, key -> Workload.expect("cached value", key, cache.lookUp(key)));
  }

  private static Supplier<Sections> keyed(int keys, double replacement, IntConsumer access) {
    return () -> {
      int[] keyset = ThreadLocalRandom.current().ints(KEYSET_SIZE, 0, keys).toArray();
      MersenneTwister twister = new MersenneTwister(Work.seed());
      return new Sections(
          () -> {
            ThreadLocalRandom random = ThreadLocalRandom.current();
            int index = random.nextInt(KEYSET_SIZE);
            if (random.nextDouble() < replacement) {
              keyset[index] = random.nextInt(keys);
            }
            access.accept(keyset[index]);
          },
          () -> {
            for (int advance = 0; advance < 1000; advance++) {
              twister.nextInt();
            }
          });
    };
  }
}
