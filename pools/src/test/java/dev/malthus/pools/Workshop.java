package dev.malthus.pools;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.malthus.testkit.Action;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Makes and destroys numbered resources, and keeps the books that the tests check. */
final class Workshop {
  final AtomicInteger made = new AtomicInteger();
  final AtomicInteger alive = new AtomicInteger();
  final AtomicInteger mostAlive = new AtomicInteger();
  final Queue<Integer> destroyed = new ConcurrentLinkedQueue<>();
  final Set<Integer> broken = ConcurrentHashMap.newKeySet();
  volatile Action beforeMaking = () -> {};
  volatile Runnable whileValidating = () -> {};
  volatile Runnable whileDestroying = () -> {};

  CrResourcePool.Builder<Integer> builder(int maxSize) {
    return CrResourcePool.builder(this::make)
        .maxSize(maxSize)
        .validator(this::validate)
        .destroyer(this::destroy);
  }

  private Integer make() throws Exception {
    beforeMaking.run();
    mostAlive.accumulateAndGet(alive.incrementAndGet(), Math::max);
    return made.incrementAndGet();
  }

  private boolean validate(Integer resource) {
    whileValidating.run();
    return !broken.contains(resource);
  }

  private void destroy(Integer resource) {
    destroyed.add(resource);
    try {
      whileDestroying.run();
    } finally {
      alive.decrementAndGet();
    }
  }

  void assertEachDestroyedOnce() {
    assertEquals(
        IntStream.rangeClosed(1, made.get()).boxed().toList(),
        destroyed.stream().sorted().toList());
  }

  /** Borrows all that the pool will lend without a wait. */
  static <T> List<Lease<T>> borrowAll(CrResourcePool<T> pool) {
    return Stream.generate(pool::tryAcquire)
        .takeWhile(Optional::isPresent)
        .map(Optional::orElseThrow)
        .toList();
  }
}
