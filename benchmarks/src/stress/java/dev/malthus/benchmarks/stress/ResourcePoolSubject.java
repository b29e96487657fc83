package dev.malthus.benchmarks.stress;

import static dev.malthus.benchmarks.stress.Checks.check;
import static dev.malthus.benchmarks.stress.Checks.checkEqual;

import dev.malthus.pools.CrResourcePool;
import dev.malthus.pools.Lease;
import dev.malthus.pools.PoolStats;
import dev.malthus.primitives.AdmissionPolicy;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

/** A resource pool whose factory, validator and destroyer all fail now and then. */
final class ResourcePoolSubject extends PoolSubject<AtomicReference<ResourcePoolSubject.State>> {
  enum State {
    IDLE,
    LENT,
    SPOILED,
    DESTROYED
  }

  /** One call in this many, of the factory, the validator and the destroyer, throws. */
  private static final int FAILURE_PERIOD = 13;

  private final CrResourcePool<AtomicReference<State>> pool;
  private final AtomicInteger calls = new AtomicInteger();
  private final AtomicInteger alive = new AtomicInteger();

  ResourcePoolSubject(AdmissionPolicy policy) {
    pool =
        CrResourcePool.builder(this::create)
            .validator(this::validate)
            .destroyer(this::destroy)
            .maxSize(2)
            .policy(policy)
            .build();
  }

  private AtomicReference<State> create() throws IOException {
    if (failsNow()) {
      throw new IOException("planted");
    }
    check(alive.incrementAndGet() <= LARGEST_SIZE, "no more is alive than the pool's size");
    return new AtomicReference<>(State.IDLE);
  }

  private boolean validate(AtomicReference<State> resource) {
    if (failsNow()) {
      throw new UnsupportedOperationException("planted");
    }
    return resource.get() != State.SPOILED;
  }

  private void destroy(AtomicReference<State> resource) {
    State before = resource.getAndSet(State.DESTROYED);
    check(before == State.IDLE || before == State.SPOILED, "destroyed once, and not while lent");
    alive.decrementAndGet();
    if (failsNow()) {
      throw new UnsupportedOperationException("planted");
    }
  }

  private boolean failsNow() {
    return calls.incrementAndGet() % FAILURE_PERIOD == 0;
  }

  @Override
  void use(AtomicReference<State> resource, Dice dice) {
    check(resource.compareAndSet(State.IDLE, State.LENT), "only a sound, idle resource is lent");
    dice.dawdle();
    resource.set(dice.oneIn(16) ? State.SPOILED : State.IDLE);
  }

  @Override
  public void audit() {
    super.audit();
    checkEqual(0, alive.get(), "the resources never destroyed");
  }

  @Override
  Lease<AtomicReference<State>> acquire() throws InterruptedException {
    return pool.acquire();
  }

  @Override
  Lease<AtomicReference<State>> acquire(Duration timeout)
      throws InterruptedException, TimeoutException {
    return pool.acquire(timeout);
  }

  @Override
  Optional<Lease<AtomicReference<State>>> tryAcquire() {
    return pool.tryAcquire();
  }

  @Override
  void resize(int size) {
    pool.setMaxSize(size);
  }

  @Override
  void close() {
    pool.close();
  }

  @Override
  PoolStats stats() {
    return pool.stats();
  }
}
