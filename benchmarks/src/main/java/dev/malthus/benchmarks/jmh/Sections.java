package dev.malthus.benchmarks.jmh;

import dev.malthus.benchmarks.driver.Check;
import dev.malthus.benchmarks.driver.Work;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntConsumer;
import java.util.function.Supplier;
import org.apache.commons.math3.random.MersenneTwister;

/** What one thread does while it holds a lock, a permit or a resource, and what it does after. */
record Sections(Runnable inside, Runnable outside) {
  private static final int KEYSET_SIZE = 1000;

  /**
   * Returns a source of each thread's sections, with new shared state. A number is so many
   * microseconds of arithmetic in each section. From "randarray" on, the loads are the paper's.
   */
  static Supplier<Sections> named(String load) {
    return switch (load) {
      case "writes" -> Sections::writes;
      case "sleep" -> () -> new Sections(() -> Work.sleep(2), () -> {});
      case "randarray" -> randArray(256 * 1024);
      case "perl" -> randArray(50_000);
      case "ringwalker" -> ringWalker();
      case "delay-loop" -> Sections::delayLoop;
      case "keymap" -> keymap();
      case "lru-cache" -> lruCache();
      default -> () -> new Sections(arithmetic(load), arithmetic(load));
    };
  }

  /** Returns so many microseconds of work that touches no memory. */
  static Runnable arithmetic(String microseconds) {
    int turns = Work.turnsFor(Double.parseDouble(microseconds));
    return turns == 0 ? () -> {} : () -> Work.delay(turns);
  }

  /** 100 random writes to a 256 KB array of the thread's own, then 200 more outside. */
  private static Sections writes() {
    int[] own = new int[Work.SCRATCH_INTS];
    return new Sections(() -> Work.writeRandomly(own, 100), () -> Work.writeRandomly(own, 200));
  }

  /** RandArray: 100 random loads from a shared array, then 400 from a private one. */
  private static Supplier<Sections> randArray(int length) {
    int[] shared = Work.ones(length);
    return () -> {
      int[] own = Work.ones(length);
      return new Sections(() -> Work.readRandomly(shared, 100), () -> Work.readRandomly(own, 400));
    };
  }

  /** RingWalker: 10 pages of a shared ring, then 50 of a private one. */
  private static Supplier<Sections> ringWalker() {
    PageRing shared = new PageRing();
    return () -> {
      PageRing own = new PageRing();
      return new Sections(() -> shared.advance(10), () -> own.advance(50));
    };
  }

  /** The libslock stress test: 200 turns of a delay loop inside the lock, and 5,000 outside. */
  private static Sections delayLoop() {
    return new Sections(() -> Work.delay(200), () -> Work.delay(5000));
  }

  /** keymap: updates a map of 10 million keys, 9 times in 10 at a key from the thread's keyset. */
  private static Supplier<Sections> keymap() {
    return keyed(KeyMap.KEYS, 0.1, KeyMap.FULL::increment);
  }

  /** LRUCache: 10,000 entries of a million keys; 1 lookup in 100 replaces a key of the keyset. */
  private static Supplier<Sections> lruCache() {
    LruCache cache = new LruCache(10_000);
    return keyed(1_000_000, 0.01, key -> Check.equal("cached value", key, cache.lookUp(key)));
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
