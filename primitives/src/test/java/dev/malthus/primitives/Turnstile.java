package dev.malthus.primitives;

import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Action;
import dev.malthus.testkit.Actor;
import java.util.function.Supplier;

/**
 * Any of the places where threads wait, seen as a passage for one thread at a time. It starts shut,
 * and its creator must be the first to {@link #leave}.
 *
 * @param primitive the object that waiters should name as their blocker
 */
record Turnstile(
    Object primitive, Action untimed, Timed timed, Runnable exit, Supplier<WaitStats> counters) {
  enum Kind {
    LOCK,
    CONDITION,
    SEMAPHORE,
    QUEUE_PUT,
    QUEUE_TAKE
  }

  interface Timed {
    boolean enter(long nanos) throws Exception;
  }

  static Turnstile shut(Kind kind, AdmissionPolicy policy) {
    return switch (kind) {
      case LOCK -> of(new McscrLock(policy));
      case CONDITION -> of(new McscrLock(), policy);
      case SEMAPHORE -> of(new CrSemaphore(0, policy));
      case QUEUE_PUT -> producersOf(new CrBlockingQueue<>(1, policy, AdmissionPolicy.mostlyLifo()));
      case QUEUE_TAKE ->
          consumersOf(new CrBlockingQueue<>(1, AdmissionPolicy.mostlyLifo(), policy));
    };
  }

  private static Turnstile of(McscrLock lock) {
    assertTrue(lock.tryLock());
    return new Turnstile(
        lock,
        lock::lockInterruptibly,
        nanos -> lock.tryLock(nanos, NANOSECONDS),
        lock::unlock,
        lock::stats);
  }

  @SuppressWarnings("WaitNotInLoop") // Each signal is one passage.
  private static Turnstile of(McscrLock lock, AdmissionPolicy policy) {
    CrCondition condition = lock.newCondition(policy);
    return new Turnstile(
        condition,
        () -> Locked.run(lock, condition::await),
        nanos -> Locked.call(lock, () -> condition.await(nanos, NANOSECONDS)),
        () -> Locked.signal(lock, condition),
        condition::stats);
  }

  private static Turnstile of(CrSemaphore semaphore) {
    return new Turnstile(
        semaphore,
        semaphore::acquire,
        nanos -> semaphore.tryAcquire(nanos, NANOSECONDS),
        semaphore::release,
        semaphore::stats);
  }

  private static Turnstile producersOf(CrBlockingQueue<String> queue) {
    queue.add("token");
    return new Turnstile(
        queue,
        () -> queue.put("token"),
        nanos -> queue.offer("token", nanos, NANOSECONDS),
        queue::remove,
        () -> queue.stats().producers());
  }

  private static Turnstile consumersOf(CrBlockingQueue<String> queue) {
    return new Turnstile(
        queue,
        queue::take,
        nanos -> queue.poll(nanos, NANOSECONDS) != null,
        () -> queue.add("token"),
        () -> queue.stats().consumers());
  }

  void enter() throws Exception {
    untimed.run();
  }

  boolean tryEnter(long nanos) throws Exception {
    return timed.enter(nanos);
  }

  void leave() {
    exit.run();
  }

  WaitStats stats() {
    return counters.get();
  }

  int waiting() {
    return stats().waiting();
  }

  /** Starts a thread that enters, acts and leaves, and returns once it is asleep in line. */
  Actor<?> lineUp(Action inside) {
    int before = waiting();
    Actor<?> waiter =
        Actor.run(
            "waiter-" + before,
            () -> {
              enter();
              inside.run();
              leave();
            });
    waiter.awaitParked();
    assertEquals(before + 1, waiting());
    return waiter;
  }
}
