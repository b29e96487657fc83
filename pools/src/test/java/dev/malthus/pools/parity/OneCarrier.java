package dev.malthus.pools.parity;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;

import dev.malthus.pools.VirtualThreads;
import dev.malthus.pools.parity.Place.Maker;
import dev.malthus.primitives.CrBlockingQueue;
import dev.malthus.testkit.Action;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * Scenarios for a JVM whose virtual threads share one carrier. While a pinned thread occupies that,
 * no other virtual thread can run, so whatever is reserved for one is out of use.
 */
enum OneCarrier {
  /** A pinned thread leaves and enters again and again, while others wait for its carrier. */
  PINNED_HOLDER {
    @Override
    void play(Passage passage) throws Exception {
      virtual("pinned holder", () -> holdAgainAndAgain(passage, true)).join().forEach(Actor::join);
      passage.assertIntact();
    }
  },

  /** A platform thread does the same, while the waiters' carrier is busy with something else. */
  PLATFORM_HOLDER {
    @Override
    void play(Passage passage) throws Exception {
      Actor.call("platform holder", () -> holdAgainAndAgain(passage, false))
          .join()
          .forEach(Actor::join);
      passage.assertIntact();
    }
  },

  /** A platform thread sleeps ahead of a crowd of them, and after one release nobody runs. */
  PLATFORM_WAITER {
    @Override
    void play(Passage passage) throws Exception {
      if (passage instanceof Passages.Monitor) {
        return; // One signal goes to one waiter, and a condition does not promise the eldest.
      }
      AutoCloseable pass = passage.enter();
      Actor<Boolean> eldest =
          Actor.call("platform waiter", () -> passage.visit(false)).awaitParked();
      List<Actor<Boolean>> waiters = lineUpACrowd(() -> passage.visit(false));
      withoutACarrier(
          () -> {
            pass.close();
            eldest.join();
          });
      waiters.forEach(Actor::join);
      passage.assertIntact();
    }
  },

  /**
   * A pinned thread waits behind others that need its carrier, and after one release nobody runs.
   */
  PINNED_WAITER {
    @Override
    void play(Passage passage) throws Exception {
      if (passage instanceof Passages.Monitor) {
        return; // One signal goes to one waiter, and a condition does not promise which.
      }
      AutoCloseable pass = passage.enter();
      List<Actor<Boolean>> waiters =
          Stream.of(false, true, false)
              .map(timed -> virtual("waiter", () -> passage.visit(timed)).awaitParked())
              .toList();
      Actor<Boolean> last =
          virtual("pinned", () -> pinned(() -> passage.visit(true))).awaitParked();
      pass.close();
      last.join();
      waiters.forEach(Actor::join);
      passage.assertIntact();
    }
  },

  /** The deadlines of a crowd pass, and no time may go into waiting for each of its threads. */
  CROWD_OUT_OF_TIME {
    @Override
    void play(Passage passage) throws Exception {
      AutoCloseable pass = passage.enter();
      Callable<Boolean> brieflyVisit =
          () -> {
            try (AutoCloseable won = passage.tryEnter(CROWD_TIMEOUT_NANOS)) {
              return won != null;
            }
          };
      List<Actor<Boolean>> crowd = lineUpACrowd(brieflyVisit);
      long linedUp = System.nanoTime();
      withoutACarrier(
          () -> {
            Await.until(
                "their time is up", () -> System.nanoTime() - linedUp > CROWD_TIMEOUT_NANOS);
            pass.close();
            Actor.call("platform thread", () -> passage.visit(true)).join();
          });
      crowd.forEach(Actor::join);
      passage.assertIntact();
    }
  },

  /**
   * Virtual threads lose their carrier wherever they happen to sleep, on an internal lock too.
   * Platform threads only use methods that never wait, and so must go on.
   */
  TRYING_IN_TRAFFIC {
    @Override
    void play(Passage passage) throws Exception {
      if (passage instanceof Passages.Monitor) {
        return; // Leaving a monitor waits for its lock.
      }
      AtomicBoolean over = new AtomicBoolean();
      List<Actor<Boolean>> threads = new ArrayList<>();
      List<AtomicLong> attempts = Stream.generate(AtomicLong::new).limit(3).toList();
      for (AtomicLong count : attempts) {
        threads.add(virtual("visitor", () -> visitUntil(over, passage)));
        threads.add(Actor.call("trier", () -> tryUntil(over, passage, count)));
      }
      for (int turn = 0; turn < TURNS; turn++) {
        withoutACarrier(
            () -> {
              for (AtomicLong count : attempts) {
                long before = count.get();
                Await.until("a platform thread goes on", () -> count.get() > before + 1);
              }
            });
      }
      over.set(true);
      threads.forEach(Actor::join);
      passage.assertIntact();
    }
  };

  /** Many times the default patience, in grants and in time. */
  private static final int TURNS = 20;

  private static final long HOLD_NANOS = 1_000_000;

  /** So many that to wait ten milliseconds for each would outlast {@link Await#DEADLINE}. */
  private static final int CROWD = 3_000;

  private static final long CROWD_TIMEOUT_NANOS = 300_000_000;

  abstract void play(Passage passage) throws Exception;

  /** Takes a scenario's name, or {@code DRAIN}, and a {@link Maker}'s. */
  public static void main(String[] arguments) throws Exception {
    blockTheSharedTimer();
    if (arguments[0].equals("DRAIN")) {
      pollBehindAVirtualThreadAndADrain();
      return;
    }
    for (Place place : Place.values()) {
      System.out.println(place);
      valueOf(arguments[0]).play(place.open(Maker.valueOf(arguments[1])));
    }
  }

  /** Any code in a JVM can do this, so nobody's progress may depend on that thread. */
  private static void blockTheSharedTimer() {
    CompletableFuture.delayedExecutor(0, TimeUnit.SECONDS, Runnable::run)
        .execute(new Semaphore(0)::acquireUninterruptibly);
  }

  /** A drain is the one way to make threads sleep on an internal lock at a chosen time. */
  private static void pollBehindAVirtualThreadAndADrain() throws Exception {
    CrBlockingQueue<Integer> queue = new CrBlockingQueue<>();
    queue.addAll(List.of(1, 2, 3, 4));
    CompletableFuture<Boolean> proceed = new CompletableFuture<>();
    @SuppressWarnings("serial")
    List<Integer> slow =
        new ArrayList<>() {
          @Override
          public boolean add(Integer element) {
            return proceed.join();
          }
        };
    Actor<Integer> drainer = Actor.call("drainer", () -> queue.drainTo(slow, 1)).awaitParked();
    Actor<Integer> earlier = virtual("earlier", queue::poll).awaitParked();
    Actor<Integer> platform = Actor.call("platform", queue::poll).awaitParked();
    Actor<Integer> later = virtual("later", queue::poll).awaitParked();
    withoutACarrier(
        () -> {
          proceed.complete(true);
          assertEquals(1, drainer.join());
          assertNotNull(platform.join());
        });
    assertNotNull(earlier.join());
    assertNotNull(later.join());
  }

  private static <T> Actor<T> virtual(String name, Callable<T> task) {
    return Actor.call(VirtualThreads.factory(), name, task);
  }

  /** Returns the virtual threads that waited all the while. */
  private static List<Actor<Boolean>> holdAgainAndAgain(Passage passage, boolean pinItself)
      throws Exception {
    AutoCloseable pass = passage.enter();
    List<Actor<Boolean>> waiters =
        Stream.of(false, true, false)
            .map(timed -> virtual("waiter", () -> passage.visit(timed)).awaitParked())
            .toList();
    if (pinItself) {
      pinned(() -> takeTurns(passage, pass));
    } else {
      withoutACarrier(() -> takeTurns(passage, pass));
    }
    return waiters;
  }

  private static List<Actor<Boolean>> lineUpACrowd(Callable<Boolean> visit) {
    List<Actor<Boolean>> crowd =
        Stream.generate(() -> virtual("waiter", visit)).limit(CROWD).toList();
    virtual("last", () -> true).join(); // The scheduler starts them in order.
    return crowd;
  }

  private static void takeTurns(Passage passage, AutoCloseable first) throws Exception {
    AutoCloseable pass = first;
    for (int turn = 0; turn < TURNS; turn++) {
      LockSupport.parkNanos(HOLD_NANOS);
      pass.close();
      pass = passage.enter(turn % 2 == 0);
    }
    pass.close();
  }

  private static boolean visitUntil(AtomicBoolean over, Passage passage) throws Exception {
    while (!over.get()) {
      AutoCloseable pass = passage.tryEnter(HOLD_NANOS / 100);
      if (pass != null) {
        pass.close();
      }
      LockSupport.parkNanos(1);
    }
    return true;
  }

  private static boolean tryUntil(AtomicBoolean over, Passage passage, AtomicLong attempts)
      throws Exception {
    while (!over.get()) {
      AutoCloseable pass = passage.tryEnter();
      if (pass != null) {
        pass.close();
      }
      assertNotNull(passage.inspect());
      attempts.incrementAndGet();
    }
    return true;
  }

  /** Runs an action on this platform thread, while a pinned thread sleeps on the carrier. */
  private static void withoutACarrier(Action action) throws Exception {
    Semaphore occupied = new Semaphore(0);
    Semaphore done = new Semaphore(0);
    Actor<Boolean> occupant =
        virtual(
            "occupant",
            () ->
                pinned(
                    () -> {
                      occupied.release();
                      done.acquire();
                    }));
    occupied.acquire();
    action.run();
    done.release();
    occupant.join();
  }

  /** Runs an action inside a class initializer, which pins a virtual thread on every JDK. */
  private static boolean pinned(Action action) throws Exception {
    whilePinned = action;
    try (InputStream file = OneCarrier.class.getResourceAsStream("PinningInitializer.class")) {
      MethodHandles.lookup().defineHiddenClass(file.readAllBytes(), true);
    }
    return true;
  }

  @SuppressWarnings("NonFinalStaticField") // A class initializer takes no arguments.
  static volatile Action whilePinned;
}
