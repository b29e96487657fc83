package dev.malthus.pools;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;

import dev.malthus.testkit.Await;
import java.io.IOException;
import java.time.Duration;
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
    RETURN_WHILE_RESET_FAILS,
    WAIT,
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
            Tuple.of(4, Verb.RETURN_WHILE_RESET_FAILS),
            Tuple.of(20, Verb.WAIT),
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

  /** Times are in seconds, and zero means that the option is off. */
  record Options(
      int idleTimeout,
      int maxLifetime,
      int validateAfter,
      int minIdle,
      int creators,
      boolean resets) {}

  @Provide
  Arbitrary<Options> options() {
    return Combinators.combine(
            Arbitraries.of(0, 3, 8),
            Arbitraries.of(0, 5, 20),
            Arbitraries.of(0, 2),
            Arbitraries.of(0, 0, 1, 3),
            Arbitraries.of(0, 0, 1, 2),
            Arbitraries.of(false, true))
        .as(Options::new);
  }

  @Property(seed = "1798", tries = 150)
  void aPoolWithNoOptionAgreesWithTheModel(@ForAll("steps") List<Step> steps) {
    drive(new Options(0, 0, 0, 0, 0, false), steps);
  }

  @Property(seed = "1834", tries = 500)
  void aPoolWithAnyOptionsAgreesWithTheModel(
      @ForAll("options") Options options, @ForAll("steps") List<Step> steps) {
    drive(options, steps);
  }

  private static void drive(Options options, List<Step> steps) {
    Warnings warnings = new Warnings();
    warnings.beforeEach(null);
    try {
      assertTimeoutPreemptively(Await.DEADLINE, () -> steps.forEach(new Model(options)::take));
    } finally {
      warnings.afterEach(null);
    }
  }

  private static final class Model {
    private final Workshop workshop = new Workshop();
    private final ManualBackground background = new ManualBackground();
    private final Options options;
    private final CrResourcePool<Integer> pool;

    /** Every lease so far, newest first, including those that have ended. */
    private final List<Lease<Integer>> leases = new ArrayList<>();

    private final Map<Lease<Integer>, Integer> lent = new HashMap<>();

    /** The hottest comes first. */
    private final Deque<Integer> idle = new ArrayDeque<>();

    private final List<Integer> destroyed = new ArrayList<>();
    private final Map<Integer, Integer> madeAt = new HashMap<>();
    private final Map<Integer, Integer> idleSince = new HashMap<>();
    private int now;
    private int size = 3;
    private int rejected;
    private int expired;
    private int resetFailures;
    private boolean resetFails;
    private boolean missed;
    private boolean closed;

    Model(Options options) {
      this.options = options;
      CrResourcePool.Builder<Integer> builder = workshop.builder(size).minIdle(options.minIdle());
      ifSet(options.idleTimeout(), builder::idleTimeout);
      ifSet(options.maxLifetime(), builder::maxLifetime);
      ifSet(options.validateAfter(), builder::validateAfter);
      if (options.creators() > 0) {
        builder.createInBackground(options.creators());
      }
      if (options.resets()) {
        builder.onReturn(resource -> failIf(resetFails));
      }
      pool = builder.build(background);
      settle();
    }

    private static void ifSet(int seconds, Consumer<Duration> option) {
      if (seconds > 0) {
        option.accept(Duration.ofSeconds(seconds));
      }
    }

    private static void failIf(boolean fails) throws IOException {
      if (fails) {
        throw new IOException("planned");
      }
    }

    void take(Step step) {
      switch (step.verb()) {
        case BORROW -> borrow(false);
        case BORROW_WHILE_FACTORY_FAILS -> borrow(true);
        case RETURN -> giveBack(step.number(), false);
        case RETURN_WHILE_RESET_FAILS -> giveBack(step.number(), options.resets());
        case WAIT -> {
          now += step.number();
          background.pass(Duration.ofSeconds(step.number()));
        }
        case DISCARD -> end(step.number(), Lease::discard, destroyed::add);
        case BREAK -> workshop.broken.add(madeAt.size() - step.number());
        case RESIZE -> resize(step.number() + 1);
        case CLOSE -> {
          pool.close();
          closed = true;
        }
      }
      settle();
      PoolStats stats = pool.stats();
      assertEquals(
          new PoolStats(
              size,
              lent.size(),
              idle.size(),
              madeAt.size(),
              destroyed.size(),
              rejected,
              stats.borrowers()),
          stats);
      assertEquals(destroyed, List.copyOf(workshop.destroyed));
      assertEquals(expired, pool.expiredCount());
      assertEquals(resetFailures, pool.resetFailureCount());
      assertEquals(0, pool.creatingCount());
      lent.forEach((lease, resource) -> assertEquals(resource, lease.get()));
    }

    /** Lets the pool do its background work, and does the same to the model. */
    private void settle() {
      background.settle();
      while (!idle.isEmpty() && (closed || idle.size() + lent.size() > size)) {
        destroyed.add(idle.removeLast());
      }
      int spared = 0;
      for (int resource : List.copyOf(idle)) {
        if (isOver(madeAt.get(resource), options.maxLifetime())
            || (isOver(idleSince.get(resource), options.idleTimeout())
                && ++spared > options.minIdle())) {
          idle.remove(resource);
          destroyed.add(resource);
          expired++;
        }
      }
      int wanted = closed ? 0 : Math.max(options.minIdle(), missed ? 1 : 0);
      while (idle.size() < wanted && idle.size() + lent.size() < size) {
        shelve(make());
      }
      missed = false;
    }

    private boolean isOver(int since, int limit) {
      return limit > 0 && now - since >= limit;
    }

    private int make() {
      madeAt.put(madeAt.size() + 1, now);
      return madeAt.size();
    }

    private void shelve(int resource) {
      idle.push(resource);
      idleSince.put(resource, now);
    }

    private void borrow(boolean factoryFails) {
      workshop.beforeMaking = () -> failIf(factoryFails);
      boolean hasThreads = options.idleTimeout() + options.maxLifetime() + options.minIdle() > 0;
      List<Integer> inBackground = new ArrayList<>();
      while (!idle.isEmpty()
          && workshop.broken.contains(idle.peek())
          && now - idleSince.get(idle.peek()) >= options.validateAfter()) {
        boolean needsItsRoom = lent.size() + inBackground.size() + 1 == size;
        boolean later = options.creators() > 0 || (hasThreads && !needsItsRoom);
        (later ? inBackground : destroyed).add(idle.pop());
        rejected++;
      }
      destroyed.addAll(inBackground);
      if (closed) {
        assertThrows(IllegalStateException.class, pool::tryAcquire);
      } else if (lent.size() >= size || (idle.isEmpty() && options.creators() > 0)) {
        assertEquals(Optional.empty(), pool.tryAcquire());
        missed = true;
      } else if (idle.isEmpty() && factoryFails) {
        assertThrows(ResourceCreationException.class, pool::tryAcquire);
      } else {
        leases.add(0, pool.tryAcquire().orElseThrow());
        lent.put(leases.get(0), idle.isEmpty() ? make() : idle.pop());
      }
      workshop.beforeMaking = () -> {};
    }

    private void giveBack(int age, boolean fails) {
      resetFails = fails;
      end(
          age,
          Lease::close,
          resource -> {
            if (fails) {
              destroyed.add(resource);
              resetFailures++;
            } else {
              shelve(resource);
            }
          });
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
