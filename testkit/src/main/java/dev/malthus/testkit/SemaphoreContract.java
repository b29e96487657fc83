package dev.malthus.testkit;

import static java.util.concurrent.TimeUnit.DAYS;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** What a counting semaphore owes in order to replace {@link java.util.concurrent.Semaphore}. */
public abstract class SemaphoreContract extends WaitingContract {
  /**
   * The methods of {@link java.util.concurrent.Semaphore}, which has no interface of its own. Each
   * is to behave as its namesake there.
   */
  public interface Permits {
    /**
     * Waits for permits.
     *
     * @param permits how many
     * @throws InterruptedException if the thread is interrupted
     */
    void acquire(int permits) throws InterruptedException;

    /**
     * Waits for permits, through interrupts.
     *
     * @param permits how many
     */
    void acquireUninterruptibly(int permits);

    /**
     * Takes permits if that needs no waiting.
     *
     * @param permits how many
     * @return whether they were taken
     */
    boolean tryAcquire(int permits);

    /**
     * Waits for permits for a limited time.
     *
     * @param permits how many
     * @param timeout how long to wait
     * @param unit the unit of the timeout
     * @return whether they were taken
     * @throws InterruptedException if the thread is interrupted
     */
    boolean tryAcquire(int permits, long timeout, TimeUnit unit) throws InterruptedException;

    /**
     * Adds permits.
     *
     * @param permits how many
     */
    void release(int permits);

    /**
     * Removes permits without waiting, even below zero.
     *
     * @param reduction how many
     */
    void reducePermits(int reduction);

    /** {@return the count, which this call sets to zero} */
    int drainPermits();

    /** {@return the count} */
    int availablePermits();

    /** {@return the number of waiting threads} */
    int getQueueLength();

    /** {@return whether any thread waits} */
    boolean hasQueuedThreads();
  }

  /** Creates the suite. */
  protected SemaphoreContract() {}

  /**
   * Creates the semaphore under test.
   *
   * @param permits the starting count, which may be negative
   * @return a view of a new semaphore
   */
  protected abstract Permits newSemaphore(int permits);

  @Override
  protected final Token newToken() {
    Permits semaphore = newSemaphore(1);
    return new ForwardingToken(
        () -> semaphore.acquire(1),
        () -> semaphore.tryAcquire(1),
        (timeout, unit) -> semaphore.tryAcquire(1, timeout, unit),
        () -> semaphore.release(1));
  }

  private static Actor<?> parkedRequest(Permits semaphore, int permits) {
    return Actor.run("request for " + permits, () -> semaphore.acquire(permits)).awaitParked();
  }

  @Test
  void aRequestTakesAllItsPermitsOrNone() throws Exception {
    Permits semaphore = newSemaphore(10);
    semaphore.acquire(1);
    semaphore.acquireUninterruptibly(2);
    assertTrue(semaphore.tryAcquire(3));
    assertFalse(semaphore.tryAcquire(5));
    assertFalse(semaphore.tryAcquire(5, Rounds.BRIEF_NANOS, NANOSECONDS));
    parkedRequest(semaphore, 5).interrupt().joinFailure(InterruptedException.class);
    assertEquals(4, semaphore.availablePermits());
    assertTrue(semaphore.tryAcquire(4, 0, NANOSECONDS));
    assertEquals(0, semaphore.availablePermits());
  }

  @Test
  void negativeAmountsAreRefusedAndChangeNothing() {
    Permits semaphore = newSemaphore(1);
    Stream.<Executable>of(
            () -> semaphore.acquire(-1),
            () -> semaphore.acquireUninterruptibly(-1),
            () -> semaphore.tryAcquire(-1),
            () -> semaphore.tryAcquire(-1, 1, DAYS),
            () -> semaphore.release(-1),
            () -> semaphore.reducePermits(-1))
        .forEach(call -> assertThrows(IllegalArgumentException.class, call));
    assertEquals(1, semaphore.availablePermits());
  }

  @Test
  void aNegativeCountMustBeRepaidFirst() {
    Permits semaphore = newSemaphore(-2);
    assertEquals(-2, semaphore.availablePermits());
    Actor<?> request = parkedRequest(semaphore, 1);
    semaphore.release(2);
    Interrupts.unparkSpuriously(request);
    semaphore.release(1);
    request.join();
    assertEquals(0, semaphore.availablePermits());
  }

  @Test
  void aRequestForNoPermitsWaitsOnlyWhileTheCountIsNegative() throws Exception {
    Permits semaphore = newSemaphore(-1);
    assertFalse(semaphore.tryAcquire(0));
    Actor<?> request = parkedRequest(semaphore, 0);
    semaphore.release(1);
    request.join();
    semaphore.acquire(0);
    semaphore.release(0);
    assertTrue(semaphore.tryAcquire(0));
    assertEquals(0, semaphore.availablePermits());
  }

  @Test
  void drainingSetsAnyCountToZeroAndReturnsIt() {
    for (int count : new int[] {3, 0, -3, Integer.MAX_VALUE, Integer.MIN_VALUE}) {
      Permits semaphore = newSemaphore(count);
      assertEquals(count, semaphore.drainPermits());
      assertEquals(0, semaphore.availablePermits());
    }
  }

  @Test
  void overflowAndUnderflowThrowAndLeaveTheCountIntact() {
    Permits full = newSemaphore(Integer.MAX_VALUE - 1);
    assertEquals(Error.class, assertThrows(Error.class, () -> full.release(2)).getClass());
    full.release(1);
    assertTrue(full.tryAcquire(Integer.MAX_VALUE));
    assertEquals(0, full.availablePermits());

    Permits owing = newSemaphore(Integer.MIN_VALUE + 1);
    assertEquals(Error.class, assertThrows(Error.class, () -> owing.reducePermits(2)).getClass());
    assertEquals(Integer.MIN_VALUE + 1, owing.availablePermits());
  }

  @Test
  void reducingPermitsInUseTakesEffectAsTheyComeBack() throws Exception {
    Permits semaphore = newSemaphore(3);
    semaphore.acquire(2);
    semaphore.reducePermits(2);
    assertEquals(-1, semaphore.availablePermits());
    Actor<?> request = parkedRequest(semaphore, 1);
    semaphore.release(1);
    Interrupts.unparkSpuriously(request);
    semaphore.release(1);
    request.join();
    assertEquals(0, semaphore.availablePermits());
  }

  @Test
  void oneReleaseServesEveryWaiterThatItCovers() {
    Permits semaphore = newSemaphore(0);
    assertFalse(semaphore.hasQueuedThreads());
    List<Actor<?>> requests =
        Stream.of(1, 3, 1, 2, 1).<Actor<?>>map(size -> parkedRequest(semaphore, size)).toList();
    assertTrue(semaphore.hasQueuedThreads());
    assertEquals(5, semaphore.getQueueLength());
    semaphore.release(9);
    requests.forEach(Actor::join);
    assertEquals(1, semaphore.availablePermits());
    assertEquals(0, semaphore.getQueueLength());
    assertFalse(semaphore.hasQueuedThreads());
  }

  @Test
  void releasesInQuickSuccessionEachServeAWaiter() throws Exception {
    Permits semaphore = newSemaphore(0);
    Rounds.sweep(
        (variant, offsetNanos) -> {
          List<Actor<?>> requests =
              List.of(parkedRequest(semaphore, 1), parkedRequest(semaphore, 1));
          Action release = () -> semaphore.release(1);
          Rounds.collide(variant, offsetNanos, release, release);
          requests.forEach(Actor::join);
          assertEquals(0, semaphore.availablePermits());
        });
  }

  @Test
  void aLargeRequestWaitsUntilAllItsPermitsHaveCome() {
    Permits semaphore = newSemaphore(0);
    Actor<?> request = parkedRequest(semaphore, 3);
    for (int released = 0; released < 3; released++) {
      Interrupts.unparkSpuriously(request);
      semaphore.release(1);
    }
    request.join();
    assertEquals(0, semaphore.availablePermits());
  }

  @Test
  void whenALargeRequestIsCancelledThoseBehindItNeedNoFurtherRelease() {
    Permits semaphore = newSemaphore(0);
    Actor<?> large = parkedRequest(semaphore, 5);
    List<Actor<?>> small = List.of(parkedRequest(semaphore, 1), parkedRequest(semaphore, 1));
    semaphore.release(2);
    large.interrupt().joinFailure(InterruptedException.class);
    small.forEach(Actor::join);
    assertEquals(0, semaphore.availablePermits());
  }

  @Test
  void acquireUninterruptiblyWaitsThroughInterruptsAndKeepsThem() throws Exception {
    Permits semaphore = newSemaphore(0);
    Interrupts.assertDeferred(
        () -> semaphore.acquireUninterruptibly(2), () -> semaphore.release(2));
    assertEquals(0, semaphore.availablePermits());
  }

  @Test
  void requestsOfMixedSizesNeverHoldMoreThanThereIs() {
    int total = 4;
    Permits semaphore = newSemaphore(total);
    AtomicInteger held = new AtomicInteger();
    AtomicInteger seeds = new AtomicInteger();
    Race.run(
        6,
        () -> {
          Random random = new Random(seeds.incrementAndGet());
          for (int count = 0; count < Rounds.OPERATIONS; count++) {
            int size = 1 + random.nextInt(total);
            if (!semaphore.tryAcquire(size, random.nextInt(20), MICROSECONDS)) {
              semaphore.acquire(size);
            }
            assertTrue(held.addAndGet(size) <= total);
            if (random.nextInt(32) == 0) {
              LockSupport.parkNanos(1); // Lets a line form even on one processor.
            }
            held.addAndGet(-size);
            semaphore.release(size);
          }
        });
    assertEquals(total, semaphore.availablePermits());
  }
}
