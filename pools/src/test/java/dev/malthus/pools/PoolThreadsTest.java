package dev.malthus.pools;

import static java.time.Duration.ofMillis;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/** The real threads of pools that have upkeep. */
class PoolThreadsTest {
  private final Workshop workshop = new Workshop();

  private static List<Thread> threadsOf(String pool) {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> thread.getName().startsWith(pool + "-"))
        .toList();
  }

  @Test
  void theTimeoutCoversAFactoryThatHangsAndItsLateResourceIsKept() throws Exception {
    Blocker factory = new Blocker();
    workshop.beforeMaking = factory::run;
    try (CrResourcePool<Integer> pool = workshop.builder(1).createInBackground(1).build()) {
      assertThrows(TimeoutException.class, () -> pool.acquire(ofMillis(5)));
      factory.awaitStart();
      assertEquals(
          "CrResourcePool[size 1, lent 0, idle 0, creating 1, waiting 0]", pool.toString());
      factory.release();
      assertEquals(1, pool.acquire().get());
    }
  }

  @Test
  void closingInterruptsTheFactoryDestroysWhatItMakesAndEndsEveryThread() {
    Blocker factory = new Blocker();
    workshop.beforeMaking = factory::run;
    CrResourcePool<Integer> pool = workshop.builder(1).name("ending").createInBackground(1).build();
    Actor<?> borrower = Actor.run("borrower", pool::acquire).awaitParked();
    factory.awaitStart();
    assertEquals(2, threadsOf("ending").size());
    pool.close();
    borrower.joinFailure(IllegalStateException.class);
    Await.until("the threads end", () -> threadsOf("ending").isEmpty());
    assertTrue(factory.interrupted);
    assertEquals(List.of(1), List.copyOf(workshop.destroyed));
  }

  @Test
  void aHangingDestroyerDelaysNeitherItsOwnPoolNorAnother() throws Exception {
    Blocker destroyer = new Blocker();
    workshop.whileDestroying = destroyer;
    Workshop other = new Workshop();
    try (CrResourcePool<Integer> stuck = workshop.builder(2).idleTimeout(ofMillis(1)).build();
        CrResourcePool<Integer> sound = other.builder(1).idleTimeout(ofMillis(1)).build()) {
      stuck.acquire().close();
      destroyer.awaitStart();
      workshop.whileDestroying = () -> {};
      stuck.acquire().close();
      sound.acquire().close();
      Await.until("both expire", () -> stuck.stats().destroyed() + sound.stats().destroyed() == 2);
      destroyer.release();
    }
  }

  @Test
  void destroyersThatHangHoldOnlyTheirOwnSlots() {
    ManualBackground clock = new ManualBackground();
    CrResourcePool<Integer> pool = workshop.builder(16).idleTimeout(ofMillis(1)).build(clock);
    Workshop.borrowAll(pool).forEach(Lease::close);
    Blocker destroyer = new Blocker();
    workshop.whileDestroying = destroyer;
    clock.pass(ofMillis(1));
    clock.runRounds();
    List<Actor<?>> stuck = new ArrayList<>();
    while (!clock.chores.isEmpty()) {
      stuck.add(Actor.run("destroyer", clock.chores.remove()::run).awaitParked());
    }
    assertEquals(16 - stuck.size(), pool.stats().idle());
    workshop.whileDestroying = () -> {};
    clock.advance(ofMillis(100));
    assertEquals(stuck.size(), workshop.alive.get());
    destroyer.release();
    stuck.forEach(Actor::join);
    workshop.assertEachDestroyedOnce();
  }

  @Test
  void theThreadsAreDaemonsThatInheritOnlyTheBuildersLoaderAndSleepWhenIdle() throws Exception {
    InheritableThreadLocal<String> secret = new InheritableThreadLocal<>();
    secret.set("the caller's");
    AtomicReference<List<Object>> seen = new AtomicReference<>();
    workshop.beforeMaking =
        () -> {
          Thread thread = Thread.currentThread();
          seen.set(
              List.of(
                  thread.getName(),
                  thread.isDaemon(),
                  thread.getContextClassLoader(),
                  String.valueOf(secret.get())));
        };
    ClassLoader library = CrResourcePool.class.getClassLoader();
    try (URLClassLoader callers = new URLClassLoader(new URL[0]);
        CrResourcePool<Integer> pool =
            Actor.call(
                    "builder",
                    () -> {
                      Thread.currentThread().setContextClassLoader(callers);
                      return workshop.builder(1).name("quiet").minIdle(1).build();
                    })
                .join()) {
      Await.until(
          "only one is left", () -> pool.stats().idle() == 1 && threadsOf("quiet").size() == 1);
      assertEquals(List.of("quiet-creator", true, callers, "null"), seen.get());
      Thread upkeep = threadsOf("quiet").get(0);
      assertSame(library, upkeep.getContextClassLoader());
      upkeep.interrupt();
      Await.until(
          "it sleeps with no timeout",
          () -> !upkeep.isInterrupted() && upkeep.getState() == Thread.State.WAITING);
    }
  }
}
