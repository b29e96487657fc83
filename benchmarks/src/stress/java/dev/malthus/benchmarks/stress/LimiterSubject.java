package dev.malthus.benchmarks.stress;

import static dev.malthus.benchmarks.stress.Checks.check;
import static dev.malthus.benchmarks.stress.Checks.checkEqual;

import dev.malthus.pools.CrLimiter;
import dev.malthus.pools.LimiterStats;
import dev.malthus.pools.Permit;
import dev.malthus.primitives.AdmissionPolicy;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;

/** Calls of a few kinds, some nested, at a limiter whose holders block and which is closed. */
final class LimiterSubject implements Subject {
  private final CrLimiter limiter;
  private final int maxCallers;
  private final AtomicInteger held = new AtomicInteger();
  private final LongAdder admitted = new LongAdder();
  private volatile boolean closed;

  LimiterSubject(AdmissionPolicy policy, Dice dice) {
    maxCallers = 1 + dice.below(32);
    limiter = CrLimiter.builder().policy(policy).maxCallers(maxCallers).build();
  }

  @Override
  public void step(Dice dice) throws InterruptedException {
    Optional<Permit> permit = acquire(dice);
    if (permit.isPresent()) {
      admitted.increment();
      try {
        check(held.incrementAndGet() <= maxCallers, "there are no more holders than maxCallers");
        LockSupport.parkNanos(dice.nanos());
        limiter.tryAcquire(Duration.ZERO).orElseThrow().close();
      } finally {
        held.decrementAndGet();
        permit.get().close();
        permit.get().close();
      }
    } else {
      LockSupport.parkNanos(dice.nanos()); // Leaves the carrier to a holder.
    }
  }

  private Optional<Permit> acquire(Dice dice) throws InterruptedException {
    Integer kind = dice.below(3);
    try {
      return switch (dice.manner()) {
        case UNINTERRUPTIBLY, INTERRUPTIBLY -> Optional.of(limiter.acquire(kind));
        case TIMED -> limiter.tryAcquire(kind, Duration.ofNanos(dice.nanos()));
        case AT_ONCE -> limiter.tryAcquire(kind, Duration.ZERO);
      };
    } catch (RejectedExecutionException full) {
      return Optional.empty();
    } catch (IllegalStateException refused) {
      check(closed, "only a closed limiter throws");
      return Optional.empty();
    }
  }

  @Override
  public void disturb(Dice dice) {
    check(limiter.limit() >= 1, "the limit is positive");
  }

  @Override
  public void shutDown(Dice dice) {
    closed = true;
    limiter.close();
  }

  @Override
  public void audit() throws InterruptedException {
    LimiterStats stats = limiter.stats();
    checkEqual(0, stats.inUse() + stats.callers().waiting(), "the holders and waiters");
    checkEqual(admitted.sum(), stats.admitted(), "the calls admitted");
    if (!closed) {
      limiter.acquire().close();
      limiter.close();
    }
  }
}
