package dev.malthus.benchmarks.stress;

import static dev.malthus.benchmarks.stress.Checks.check;
import static dev.malthus.benchmarks.stress.Checks.checkEqual;

import dev.malthus.pools.Lease;
import dev.malthus.pools.PoolStats;
import dev.malthus.pools.ResourceCreationException;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;

/** Borrowing from a pool that is resized and closed. The two pools share no interface. */
abstract class PoolSubject<T> implements Subject {
  static final int LARGEST_SIZE = 4;

  private final AtomicInteger lent = new AtomicInteger();
  private volatile boolean closed;

  abstract Lease<T> acquire() throws InterruptedException;

  abstract Lease<T> acquire(Duration timeout) throws InterruptedException, TimeoutException;

  abstract Optional<Lease<T>> tryAcquire();

  abstract void resize(int size);

  abstract void close();

  abstract PoolStats stats();

  /** Checks that the resource is fit for use and that nobody else has it. */
  abstract void use(T resource, Dice dice);

  @Override
  public final void step(Dice dice) throws InterruptedException {
    Optional<Lease<T>> borrowed;
    try {
      borrowed =
          switch (dice.manner()) {
            case UNINTERRUPTIBLY, INTERRUPTIBLY -> Optional.of(acquire());
            case TIMED -> Optional.of(acquire(Duration.ofNanos(dice.nanos())));
            case AT_ONCE -> tryAcquire();
          };
    } catch (TimeoutException | ResourceCreationException nothingLent) {
      return;
    } catch (IllegalStateException refused) {
      check(closed, "only a closed pool refuses");
      return;
    }
    borrowed.ifPresent(lease -> useAndReturn(lease, dice));
  }

  private void useAndReturn(Lease<T> lease, Dice dice) {
    try (lease) {
      check(lent.incrementAndGet() <= LARGEST_SIZE, "no more is lent than the pool's size");
      use(lease.get(), dice);
      lent.decrementAndGet();
      if (dice.oneIn(16)) {
        lease.discard();
      } else if (dice.oneIn(16)) {
        lease.close(); // The second close must do nothing.
      }
    }
  }

  @Override
  public final void disturb(Dice dice) {
    resize(1 + dice.below(LARGEST_SIZE));
  }

  @Override
  public final void shutDown(Dice dice) {
    closed = true;
    close();
  }

  /** A pool with upkeep may still be at work, so this waits for the counts to agree. */
  @Override
  public void audit() throws InterruptedException {
    checkEqual(0, stats().borrowers().waiting(), "the waiters");
    awaitStats(
        "nothing is lent", it -> it.lent() == 0 && it.created() - it.destroyed() == it.idle());
    if (!closed) {
      borrowAll();
      close();
    }
    awaitStats("every resource is destroyed", it -> it.created() == it.destroyed());
  }

  private void awaitStats(String what, Predicate<PoolStats> holds) {
    Await.until(() -> what + ": " + stats(), () -> holds.test(stats()));
  }

  /** If a slot has been lost, this stalls, and the watchdog reports it. */
  private void borrowAll() throws InterruptedException {
    List<Lease<T>> leases = new ArrayList<>();
    while (leases.size() < stats().maxSize()) {
      try {
        leases.add(acquire());
      } catch (ResourceCreationException planted) {
        // The slot is free again, so the next attempt gets it.
      }
    }
    check(tryAcquire().isEmpty(), "the pool has no more slots than its size");
    leases.forEach(Lease::close);
  }
}
