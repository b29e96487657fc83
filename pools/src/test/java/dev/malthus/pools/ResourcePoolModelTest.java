package dev.malthus.pools;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import dev.malthus.testkit.Await;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.Tuple;

/** Drives a pool and a sequential model of it through the same generated steps. */
class ResourcePoolModelTest {
  enum Verb {
    BORROW,
    BORROW_WHILE_FACTORY_FAILS,
    RETURN,
    DISCARD,
    BREAK,
    RESIZE,
    CLOSE
  }

  record Step(Verb verb, int number) {}

  @Provide
  Arbitrary<List<Step>> steps() {
    Arbitrary<Verb> verbs =
        Arbitraries.frequency(
            Tuple.of(40, Verb.BORROW),
            Tuple.of(5, Verb.BORROW_WHILE_FACTORY_FAILS),
            Tuple.of(30, Verb.RETURN),
            Tuple.of(8, Verb.DISCARD),
            Tuple.of(8, Verb.BREAK),
            Tuple.of(10, Verb.RESIZE),
            Tuple.of(1, Verb.CLOSE));
    return Combinators.combine(verbs, Arbitraries.integers().between(0, 5))
        .as(Step::new)
        .list()
        .ofMaxSize(120)
        .withSizeDistribution(RandomDistribution.uniform());
  }

  @Property(seed = "1798", tries = 300)
  void thePoolAgreesWithTheModelAfterEveryStep(@ForAll("steps") List<Step> steps) {
    assertTimeoutPreemptively(Await.DEADLINE, () -> steps.forEach(new Model()::take));
  }

  private static final class Model {
    private final Workshop workshop = new Workshop();
    private final CrResourcePool<Integer> pool = workshop.builder(3).build();

    /** Every lease so far, newest first, including those that have ended. */
    private final List<Lease<Integer>> leases = new ArrayList<>();

    private final Map<Lease<Integer>, Integer> lent = new HashMap<>();
    private final Deque<Integer> idle = new ArrayDeque<>();
    private final List<Integer> destroyed = new ArrayList<>();
    private int size = 3;
    private int made;
    private int rejected;
    private boolean closed;

    void take(Step step) {
      switch (step.verb()) {
        case BORROW -> borrow(false);
        case BORROW_WHILE_FACTORY_FAILS -> borrow(true);
        case RETURN -> end(step.number(), Lease::close, idle::push);
        case DISCARD -> end(step.number(), Lease::discard, destroyed::add);
        case BREAK -> workshop.broken.add(made - step.number());
        case RESIZE -> resize(step.number() + 1);
        case CLOSE -> {
          pool.close();
          closed = true;
        }
      }
      while (!idle.isEmpty() && (closed || idle.size() + lent.size() > size)) {
        destroyed.add(idle.pop());
      }
      PoolStats stats = pool.stats();
      assertEquals(
          new PoolStats(
              size, lent.size(), idle.size(), made, destroyed.size(), rejected, stats.borrowers()),
          stats);
      assertEquals(destroyed, List.copyOf(workshop.destroyed));
      lent.forEach((lease, resource) -> assertEquals(resource, lease.get()));
    }

    private void borrow(boolean factoryFails) {
      workshop.beforeMaking =
          () -> {
            if (factoryFails) {
              throw new IOException("planned");
            }
          };
      while (!idle.isEmpty() && workshop.broken.contains(idle.peek())) {
        destroyed.add(idle.pop());
        rejected++;
      }
      if (closed) {
        assertThrows(IllegalStateException.class, pool::tryAcquire);
      } else if (lent.size() >= size) {
        assertEquals(Optional.empty(), pool.tryAcquire());
      } else if (idle.isEmpty() && factoryFails) {
        assertThrows(ResourceCreationException.class, pool::tryAcquire);
      } else {
        leases.add(0, pool.tryAcquire().orElseThrow());
        lent.put(leases.get(0), idle.isEmpty() ? ++made : idle.pop());
      }
    }

    private void end(int age, Consumer<Lease<Integer>> ending, Consumer<Integer> destination) {
      if (age < leases.size()) {
        Lease<Integer> lease = leases.get(age);
        ending.accept(lease);
        assertThrows(IllegalStateException.class, lease::get);
        Optional.ofNullable(lent.remove(lease)).ifPresent(destination);
      }
    }

    private void resize(int newSize) {
      if (closed) {
        assertThrows(IllegalStateException.class, () -> pool.setMaxSize(newSize));
      } else {
        pool.setMaxSize(newSize);
        size = newSize;
      }
    }
  }
}
