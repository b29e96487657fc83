package dev.malthus.benchmarks.stress;

import static dev.malthus.benchmarks.stress.Checks.check;
import static dev.malthus.benchmarks.stress.Checks.checkEqual;

import dev.malthus.pools.Lease;
import dev.malthus.pools.PoolStats;
import dev.malthus.pools.ResourceCreationException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;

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

  @Override
  public void audit() {
    PoolStats stats = stats();
    checkEqual(0, stats.lent() + stats.borrowers().waiting(), "the leases and waiters");
    checkEqual(stats.created() - stats.destroyed(), stats.idle(), "the idle resources");
    if (!closed) {
      checkEqual(stats.maxSize(), borrowAll(), "the number of slots");
      close();
    }
    checkEqual(stats().created(), stats().destroyed(), "the resources destroyed");
  }

  private int borrowAll() {
    List<Lease<T>> leases = new ArrayList<>();
    boolean exhausted = false;
    while (!exhausted) {
      try {
        exhausted = tryAcquire().map(leases::add).isEmpty();
      } catch (ResourceCreationException planted) {
        // The slot is free again, so the next attempt gets it.
      }
    }
    leases.forEach(Lease::close);
    return leases.size();
  }
}
