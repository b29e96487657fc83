package dev.malthus.pools;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.lang.ref.WeakReference;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;

/** Connects that hang, closes that are slow, and other bad days. */
class ResourcePoolInAServiceTest {
  private final Workshop workshop = new Workshop();
  private final ManualBackground clock = new ManualBackground();

  @Test
  void creationsThatHangFreeTheirCreatorsButKeepTheirRoom() throws Exception {
    CountDownLatch never = new CountDownLatch(1);
    AtomicInteger calls = new AtomicInteger();
    workshop.beforeMaking =
        () -> {
          if (calls.incrementAndGet() <= 2) {
            Uninterruptibles.awaitUninterruptibly(never);
          }
        };
    CrResourcePool<Integer> pool =
        workshop
            .builder(3)
            .minIdle(3)
            .createInBackground(2)
            .createTimeout(ofSeconds(5))
            .build(clock);
    clock.runRounds();
    List<Actor<?>> stuck = startChores();
    assertEquals(2, stuck.size());
    Actor<?> borrower = Actor.run("borrower", pool::acquire).awaitParked();
    clock.advance(ofSeconds(5));
    assertInstanceOf(
        TimeoutException.class, borrower.joinFailure(ResourceCreationException.class).getCause());
    clock.advance(ofSeconds(5));
    assertEquals(1, pool.acquire().get());
    clock.advance(ofSeconds(60));
    assertEquals(3, calls.get(), "the size bounds the threads");
    never.countDown();
    stuck.forEach(Actor::join);
    assertEquals(2, pool.stats().idle(), "the late resources are kept");
  }

  private List<Actor<?>> startChores() {
    List<Actor<?>> started = new ArrayList<>();
    while (!clock.chores.isEmpty()) {
      started.add(Actor.run("chore", clock.chores.remove()::run).awaitParked());
    }
    return started;
  }

  @Test
  void aCreationThatOutlastsItsTimeoutIsInterrupted() {
    Blocker factory = new Blocker();
    workshop.beforeMaking = factory::run;
    workshop.builder(1).minIdle(1).createInBackground(1).createTimeout(ofSeconds(5)).build(clock);
    clock.runRounds();
    List<Actor<?>> creators = startChores();
    clock.pass(ofSeconds(5));
    clock.runRounds();
    creators.forEach(Actor::join);
    assertTrue(factory.interrupted);
  }

  @Test
  void aCreateTimeoutNeedsBackgroundCreation() {
    assertThrows(
        IllegalArgumentException.class, workshop.builder(1).createTimeout(ofSeconds(1))::build);
  }

  @Test
  void aBorrowerDoesNotWaitForADeadResourceToClose() throws Exception {
    CrResourcePool<Integer> pool = workshop.builder(4).idleTimeout(ofSeconds(60)).build(clock);
    Workshop.borrowAll(pool).forEach(Lease::close);
    workshop.broken.add(4);
    workshop.whileDestroying = () -> clock.pass(ofSeconds(2));
    assertEquals(3, pool.acquire(ofMillis(250)).get());
    assertEquals(0, clock.now());
    clock.settle();
    assertEquals(List.of(4), List.copyOf(workshop.destroyed));
  }

  @Test
  void aBorrowerLosesItsTurnToADeadResourceOnlyOnce() throws Exception {
    CrResourcePool<Integer> pool =
        workshop.builder(1).idleTimeout(ofSeconds(60)).policy(AdmissionPolicy.fifo()).build(clock);
    workshop.broken.addAll(List.of(1, 2));
    Lease<Integer> first = pool.acquire();
    Actor<Integer> unlucky =
        Actor.call("unlucky", () -> pool.acquire(ofSeconds(60)).get()).awaitParked();
    Actor<?> next = Actor.run("next", () -> pool.acquire().close()).awaitParked();
    first.close();
    Await.until(
        "it rejoins", () -> !clock.chores.isEmpty() && pool.stats().borrowers().waiting() == 2);
    clock.chores.remove().run();
    next.join();
    assertEquals(3, unlucky.join());
  }

  @Test
  void aFewThreadsDestroyManyResources() {
    CrResourcePool<Integer> pool = workshop.builder(200).idleTimeout(ofSeconds(1)).build(clock);
    Workshop.borrowAll(pool).forEach(Lease::close);
    workshop.whileDestroying =
        () -> {
          clock.pass(ofMillis(50));
          clock.runRounds();
          assertTrue(clock.chores.size() <= 3, "this thread is the fourth");
        };
    clock.advance(ofSeconds(1));
    assertEquals(0, workshop.alive.get());
  }

  @Test
  void userCodeSeesTheBuildersLoaderWhichAClosedPoolLetsGo() throws Exception {
    List<WeakReference<ClassLoader>> loader = new ArrayList<>();
    AtomicBoolean seen = new AtomicBoolean();
    workshop.beforeMaking =
        () -> seen.set(loader.get(0).refersTo(Thread.currentThread().getContextClassLoader()));
    Thread self = Thread.currentThread();
    ClassLoader own = self.getContextClassLoader();
    self.setContextClassLoader(new ClassLoader() {});
    loader.add(new WeakReference<>(self.getContextClassLoader()));
    CrResourcePool<Integer> pool = workshop.builder(1).createInBackground(1).build();
    self.setContextClassLoader(own);
    System.gc();
    pool.acquire().close();
    assertTrue(seen.get() && !loader.get(0).refersTo(null));
    pool.close();
    Await.until(
        "the loader is collected",
        () -> {
          System.gc();
          return loader.get(0).refersTo(null);
        });
    assertTrue(pool.isClosed());
  }

  @Test
  void anExpiredDirectBufferIsUsedAgainButADiscardedOneIsNot() throws Exception {
    try (CrBufferPool pool =
        CrBufferPool.builder(1, 64).direct().idleTimeout(ofMillis(1)).build()) {
      Lease<ByteBuffer> lease = pool.acquire();
      ByteBuffer first = lease.get();
      lease.close();
      Await.until("it expires", () -> pool.stats().destroyed() == 1);
      lease = pool.acquire();
      assertSame(first, lease.get());
      lease.discard();
      assertNotSame(first, pool.acquire().get());
    }
  }

  @Test
  void aLeakListenerThatBlocksStopsNoOtherPools() {
    Blocker blocked = new Blocker();
    AtomicBoolean heard = new AtomicBoolean();
    leakUntil(
        workshop.builder(1).detectLeaks(origin -> blocked.run()), () -> blocked.thread != null);
    leakUntil(workshop.builder(1).detectLeaks(origin -> heard.set(true)), heard::get);
    blocked.release();
  }

  private static void leakUntil(CrResourcePool.Builder<Integer> builder, BooleanSupplier reported) {
    Actor.run("careless", () -> builder.build().acquire()).join();
    Await.until(
        "the leak is reported",
        () -> {
          System.gc();
          return reported.getAsBoolean();
        });
  }
}
