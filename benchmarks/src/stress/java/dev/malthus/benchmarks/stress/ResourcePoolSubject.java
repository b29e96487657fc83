package dev.malthus.benchmarks.stress;

import static dev.malthus.benchmarks.stress.Checks.check;

import dev.malthus.pools.CrResourcePool;
import dev.malthus.pools.Lease;
import dev.malthus.pools.PoolStats;
import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.testkit.Await;
import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;

/** A resource pool with a random choice of options, all of whose user code fails now and then. */
final class ResourcePoolSubject extends PoolSubject<AtomicReference<ResourcePoolSubject.State>> {
  enum State {
    IDLE,
    LENT,
    USED,
    SPOILED,
    DESTROYED
  }

  /** One call in this many, of all the user code, throws. */
  private static final int FAILURE_PERIOD = 13;

  private final CrResourcePool<AtomicReference<State>> pool;
  private final AtomicInteger calls = new AtomicInteger();
  private final AtomicInteger alive = new AtomicInteger();

  /** A violation on one of the pool's own threads, which would only log it. */
  private volatile String violated = "";

  private final boolean resets;
  private final boolean alwaysValidates;

  ResourcePoolSubject(AdmissionPolicy policy, Dice dice) {
    CrResourcePool.Builder<AtomicReference<State>> builder =
        CrResourcePool.builder(this::create).destroyer(this::destroy).maxSize(2).policy(policy);
    boolean validates = !dice.oneIn(4);
    alwaysValidates = validates && !dice.oneIn(4);
    resets = dice.oneIn(3);
    if (validates) {
      builder.validator(this::validate);
    }
    if (validates && !alwaysValidates) {
      builder.validateAfter(Duration.ofNanos(dice.nanos()));
    }
    if (resets) {
      builder.onReturn(this::reset);
    }
    if (dice.oneIn(2)) {
      addUpkeep(builder.name("soak"), dice);
    }
    pool = builder.build();
  }

  private static void addUpkeep(CrResourcePool.Builder<?> builder, Dice dice) {
    builder.minIdle(dice.below(3));
    if (dice.oneIn(2)) {
      builder.idleTimeout(Duration.ofNanos(dice.nanos()));
    }
    if (dice.oneIn(2)) {
      // Long enough for a resource that was made in the background to reach a borrower.
      builder.maxLifetime(Duration.ofMillis(1 + dice.below(4)));
    }
    if (dice.oneIn(2)) {
      builder.createInBackground(1 + dice.below(3));
    }
  }

  private void require(boolean holds, String claim) {
    if (!holds) {
      violated = claim;
    }
  }

  private AtomicReference<State> create() throws IOException {
    if (failsNow()) {
      throw new IOException("planted");
    }
    require(alive.incrementAndGet() <= LARGEST_SIZE, "no more is alive than the pool's size");
    return new AtomicReference<>(State.IDLE);
  }

  private boolean validate(AtomicReference<State> resource) {
    if (failsNow()) {
      throw new UnsupportedOperationException("planted");
    }
    return resource.get() != State.SPOILED;
  }

  private void reset(AtomicReference<State> resource) throws IOException {
    if (failsNow()) {
      throw new IOException("planted");
    }
    resource.compareAndSet(State.USED, State.IDLE);
  }

  private void destroy(AtomicReference<State> resource) {
    State before = resource.getAndSet(State.DESTROYED);
    require(
        before != State.LENT && before != State.DESTROYED, "destroyed once, and not while lent");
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
    check(
        resource.compareAndSet(State.IDLE, State.LENT),
        "only a sound, reset, idle resource is lent");
    dice.dawdle();
    State used = resets ? State.USED : State.IDLE;
    resource.set(alwaysValidates && dice.oneIn(16) ? State.SPOILED : used);
  }

  @Override
  public void audit() throws InterruptedException {
    super.audit();
    Await.until("every resource is destroyed", () -> pool.creatingCount() == 0 && alive.get() == 0);
    check(violated.isEmpty(), violated);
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
