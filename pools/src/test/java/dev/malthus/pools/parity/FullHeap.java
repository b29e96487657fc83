package dev.malthus.pools.parity;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;

import dev.malthus.pools.parity.Passages.Monitor;
import dev.malthus.pools.parity.Place.Maker;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * What can happen to a waiter while the heap is full. A call may then throw {@link
 * OutOfMemoryError} if it leaves everything as it was, but no grant or wake-up may be lost, {@code
 * await} must end with its lock, and all must work once there is memory again.
 */
enum FullHeap {
  ARRIVAL,
  GRANT,
  INTERRUPT,
  TIMEOUT;

  /** Enough to fill the heap in first. If it is not, the check is only weaker. */
  private static final long TIMEOUT_NANOS = 500_000_000;

  /** Gives a thread time to meet the full heap. If it is too short, the check is only weaker. */
  private static final long REACTION_NANOS = 100_000_000;

  private static final Ballast BALLAST = new Ballast();

  /** Takes an event's name and a {@link Maker}'s. */
  public static void main(String[] arguments) throws Exception {
    // The first round meets code that has yet to be linked, and the second code that has run.
    for (int round = 0; round < 2; round++) {
      valueOf(arguments[0]).happenEverywhere(Maker.valueOf(arguments[1]));
    }
  }

  private void happenEverywhere(Maker maker) throws Exception {
    Waiter[] waiters =
        Stream.of(Place.values())
            .map(place -> new Waiter(this, place, maker))
            .toArray(Waiter[]::new);
    pause(1);
    long start = System.nanoTime();
    BALLAST.fillTheHeap();
    // From here until the ballast goes, this thread must allocate nothing of its own.
    for (Waiter waiter : waiters) {
      waiter.disturb();
    }
    pause(this == TIMEOUT ? start + TIMEOUT_NANOS - System.nanoTime() : 0);
    pause(REACTION_NANOS);
    for (Waiter waiter : waiters) {
      waiter.letGoOfTheMonitor();
    }
    pause(REACTION_NANOS);
    BALLAST.dropAll();
    for (Waiter waiter : waiters) {
      System.out.println(waiter.place);
      waiter.check();
    }
  }

  private static void pause(long nanos) {
    long end = System.nanoTime() + nanos;
    while (end - System.nanoTime() > 0) {
      LockSupport.parkNanos(end - System.nanoTime());
    }
  }

  /** An occupied passage, and a thread that waits at it or is about to. */
  @SuppressWarnings("LockNotBeforeTry") // The monitor's lock is held from one step to the next.
  private static final class Waiter {
    final FullHeap event;
    final Place place;
    final Passage passage;
    final Monitor monitor;
    final Actor<AutoCloseable> actor;

    private AutoCloseable pass;
    private OutOfMemoryError failureToLeave;
    private volatile boolean mayArrive;
    private volatile boolean returned;
    private volatile boolean mayLeave;

    Waiter(FullHeap event, Place place, Maker maker) {
      this.event = event;
      this.place = place;
      passage = place.open(maker);
      monitor = passage instanceof Monitor it ? it : null;
      try {
        passage.visit(false);
        passage.visit(true);
        pass = passage.enter();
      } catch (Exception e) {
        throw new AssertionError(e);
      }
      mayArrive = event != ARRIVAL;
      actor = Actor.call(place.name(), this::visit);
      Thread.currentThread().interrupt(); // Links what the interrupt needs.
      Thread.interrupted();
      Thread thread = actor.thread();
      Await.until(
          "the thread is ready",
          () -> !mayArrive || returned || LockSupport.getBlocker(thread) != null);
      if (monitor != null) {
        monitor.lock.lock(); // So that await has to wait for it, too.
      }
    }

    /** Stays alive to the end, since an ending thread frees memory. */
    private AutoCloseable visit() throws Exception {
      while (!mayArrive) {
        pause(1_000_000);
      }
      AutoCloseable won = null;
      try {
        won = event == TIMEOUT ? passage.tryEnter(TIMEOUT_NANOS) : passage.enter();
      } catch (OutOfMemoryError | InterruptedException gaveUp) {
        // The final check shows whether it left everything as it was.
      }
      returned = true;
      while (!mayLeave) {
        Thread.interrupted();
        pause(1_000_000);
      }
      if (won != null) {
        won.close();
      }
      return won;
    }

    void disturb() throws Exception {
      mayArrive = true;
      if (event == INTERRUPT) {
        actor.thread().interrupt();
      } else if (event == GRANT) {
        try {
          pass.close();
          pass = null;
        } catch (OutOfMemoryError failure) {
          failureToLeave = failure;
        }
      }
    }

    void letGoOfTheMonitor() {
      if (monitor != null) {
        monitor.lock.unlock();
      }
    }

    void check() throws Exception {
      if (place != Place.QUEUE_TAKE) { // Only inserting an element needs memory.
        assertNull(failureToLeave, "leaving needed memory");
      }
      if (pass != null) {
        pass.close();
      }
      mayLeave = true;
      actor.join();
      assertFalse(monitor != null && monitor.lostItsLock, "await ended without its lock");
      passage.assertIntact();
    }
  }
}
