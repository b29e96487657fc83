package dev.malthus.pools.internal.limiting;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.malthus.pools.LimiterStats;
import dev.malthus.pools.Permit;
import dev.malthus.pools.internal.Log;
import dev.malthus.pools.internal.Versions;
import dev.malthus.pools.internal.restriction.ConcurrencyLimit;
import dev.malthus.pools.internal.restriction.ObservedThread;
import dev.malthus.pools.internal.restriction.Sampler;
import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.CrSemaphore;
import dev.malthus.primitives.internal.runtime.StackProbe;
import dev.malthus.primitives.internal.runtime.Threads;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Admits, queues and refuses calls. */
public final class Limiter {
  /*
   * A call first takes a place among the callers. If its kind is cheap it then passes; otherwise it
   * takes a permit of the semaphore, which has as many as the sampler's limit says. All waiting and
   * waking is the semaphore's.
   *
   * The limit rises only while the sampler runs. A caller counts itself as waiting and then wakes
   * the sampler, and the sampler goes to rest and then reads that count, so one sees the other.
   */

  /** The timeout of a call that has none. */
  public static final long NEVER = Long.MAX_VALUE;

  /** Far more than there are threads, and far from where a semaphore's count overflows. */
  private static final int MOST_PERMITS = 1 << 29;

  /** Calls that cost no CPU can still crowd a backend, so further ones need permits. */
  private static final int MOST_PASSING = 64;

  private static final int CARRIERS =
      Integer.getInteger(
          "jdk.virtualThreadScheduler.parallelism", Runtime.getRuntime().availableProcessors());

  /** Long enough that the carrier looks for other work, and too short to matter to a request. */
  private static final long PAUSE_NANOS = 50_000;

  private static final long PAUSE_EVERY_NANOS = 2_000_000;

  private static final Permit NESTED = () -> {};

  static {
    Versions.requireSame();
  }

  private final String label;
  private final int maxCallers;
  private final ConcurrencyLimit callers = new ConcurrencyLimit();
  private final ConcurrencyLimit permits = new ConcurrencyLimit();
  private final ConcurrencyLimit passing = new ConcurrencyLimit();
  private final AtomicInteger waiting = new AtomicInteger();
  private final Sampler sampler;
  private final CrSemaphore semaphore;
  private final Holders holders;

  /** The semaphore's permits, taken or not. */
  private final AtomicInteger size = new AtomicInteger();

  /** Whether a call has found no permit since the last sample. It may have left at once. */
  private volatile boolean wasShort;

  private volatile boolean everShort;
  private volatile long pausedAt = System.nanoTime();

  /** The places that only cheap calls may have. There are none until such a call has come. */
  private volatile int keptPlaces;

  private final LongAdder completed = new LongAdder();
  private final LongAdder admitted = new LongAdder();
  private final LongAdder refused = new LongAdder();
  private final LongAdder waits = new LongAdder();
  private final LongAdder waitNanos = new LongAdder();

  public Limiter(String label, int maxCallers, AdmissionPolicy policy) {
    this.label = label;
    this.maxCallers = maxCallers;
    this.semaphore = new CrSemaphore(0, policy, label);
    this.sampler = Sampler.ofCalls(new Sampled(), permits, label);
    this.holders = new Holders(sampler, this::leave);
    resize();
  }

  /** Returns a permit, or null if the call is refused. */
  public @Nullable Permit acquire(int kind, long nanos) throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
    reclaim();
    if (holders.includeCurrentThread()) {
      return NESTED;
    }
    requireOpen();
    boolean cheap = sampler.costs.isCheap(kind);
    if (cheap && keptPlaces == 0) {
      keptPlaces = Math.min(Math.max(1, maxCallers / 8), maxCallers - 1);
    }
    boolean hasPlace = callers.tryAcquire(maxCallers - (cheap ? 0 : keptPlaces));
    Permit permit = hasPlace ? admit(kind, cheap, nanos) : null;
    (permit == null ? refused : admitted).increment();
    return permit;
  }

  /** Goes on with a call that has a place, and gives that back unless it returns a permit. */
  private @Nullable Permit admit(int kind, boolean cheap, long nanos) throws InterruptedException {
    boolean passes = false;
    boolean entered = false;
    Permit permit = null;
    try {
      passes = cheap && passing.tryAcquire(Math.max(MOST_PASSING, permits.limit()));
      entered = passes || takePermit(nanos);
      if (entered && !passes) {
        letOthersArrive(); // Before it is observed, or it would count as blocked.
      }
      permit = entered ? holders.add(kind, passes) : null;
    } catch (IllegalStateException semaphoreClosed) {
      requireOpen();
      throw semaphoreClosed;
    } finally {
      if (!entered) {
        callers.release();
      } else if (permit == null) {
        leave(passes);
      }
    }
    if (everShort) {
      sampler.taskBegan();
    }
    return permit;
  }

  /**
   * A virtual thread keeps its carrier while it computes. If holders had all the carriers, further
   * calls would queue in the scheduler, where they can be neither seen nor refused. So one of them
   * parks for a moment now and then. A yield would not do, because a carrier keeps to the queue
   * that it last took a thread from.
   */
  private void letOthersArrive() {
    if (permits.taken() >= CARRIERS && Threads.isVirtual(Thread.currentThread())) {
      long now = System.nanoTime();
      if (now - pausedAt >= PAUSE_EVERY_NANOS) {
        pausedAt = now;
        LockSupport.parkNanos(this, PAUSE_NANOS);
      }
    }
  }

  private boolean takePermit(long nanos) throws InterruptedException {
    resize();
    return (semaphore.tryAcquire() || awaitPermit(nanos))
        && permits.tryAcquire(ConcurrencyLimit.UNLIMITED);
  }

  private boolean awaitPermit(long nanos) throws InterruptedException {
    StackProbe.requireAmple();
    long start = System.nanoTime();
    waiting.incrementAndGet();
    try {
      wasShort = everShort = true;
      sampler.taskHeldBack();
      // Counted first, because counting may need memory and must not lose a permit.
      waits.increment();
      if (nanos == NEVER) {
        semaphore.acquire();
        return true;
      }
      return semaphore.tryAcquire(nanos, NANOSECONDS);
    } finally {
      waiting.decrementAndGet();
      addWait(System.nanoTime() - start);
    }
  }

  private void addWait(long nanos) {
    try {
      waitNanos.add(nanos);
    } catch (OutOfMemoryError uncounted) {
      // The caller may have a permit, which matters more.
    }
  }

  private void leave(boolean passed) {
    callers.release();
    if (passed) {
      passing.release();
    } else {
      permits.release();
      semaphore.release();
      completed.increment();
      sampler.permitReleased();
    }
  }

  /** Follows the limit. Whoever moves the size makes the same change to the semaphore. */
  private void resize() {
    for (int old = size.get(); old != wantedSize(); old = size.get()) {
      StackProbe.requireAmple();
      int wanted = wantedSize();
      if (size.compareAndSet(old, wanted)) {
        semaphore.reducePermits(Math.max(0, old - wanted));
        semaphore.release(Math.max(0, wanted - old));
      }
    }
  }

  private int wantedSize() {
    return Math.min(permits.limit(), MOST_PERMITS);
  }

  private void reclaim() {
    if (holders.reclaim() > 0) {
      Log.warn(label + " has taken back a permit", new IllegalStateException("never closed"));
    }
  }

  private void requireOpen() {
    if (isClosed()) {
      throw new IllegalStateException(label + " is closed");
    }
  }

  public void close() {
    semaphore.close();
    sampler.close();
  }

  public boolean isClosed() {
    return semaphore.isClosed();
  }

  public int limit() {
    return Math.min(permits.limit(), maxCallers);
  }

  /** Why nothing is restricted but the number of callers, or null if that is not so. */
  public @Nullable String whyUnrestricted() {
    return sampler.whyOff();
  }

  public LimiterStats stats() {
    return new LimiterStats(
        limit(),
        permits.taken() + passing.taken(),
        admitted.sum(),
        refused.sum(),
        waits.sum(),
        Duration.ofNanos(waitNanos.sum()),
        semaphore.stats());
  }

  /** The limiter as its sampler sees it. */
  private final class Sampled implements Sampler.Client {
    @Override
    public List<ObservedThread> threads() {
      return holders.observed();
    }

    @Override
    public int heldBack() {
      return Math.max(waiting.get(), wasShort ? 1 : 0);
    }

    @Override
    public long completed() {
      return completed.sum();
    }

    @Override
    public void limitChanged(long now) {
      wasShort = false;
      resize();
      reclaim();
    }
  }
}
