package dev.malthus.pools;

import static java.time.Duration.ZERO;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.pools.AdaptiveExecutorTest.Spinner;
import dev.malthus.pools.jmx.CrJmx;
import dev.malthus.pools.micrometer.CrMetrics;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import dev.malthus.testkit.Race;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import javax.management.ObjectName;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledForJreRange;
import org.junit.jupiter.api.condition.JRE;

class LimiterTest {
  private static final int BASE = 4 * Runtime.getRuntime().availableProcessors();

  /** More busy holders than the limiter lets in while none of them ends. */
  private static final int CROWD = 4 * BASE;

  private final List<Spinner> spinners = new ArrayList<>();
  private final List<Actor<?>> callers = new ArrayList<>();
  private CrLimiter limiter = CrLimiter.builder().build();

  @AfterEach
  void nothingIsLeft() {
    spinners.forEach(spinner -> spinner.released = true);
    Await.until(() -> "all end: " + limiter, () -> callers.stream().allMatch(Actor::isDone));
    limiter.close();
    assertEquals(0, limiter.stats().inUse() + limiter.stats().callers().waiting());
  }

  /** Starts a caller that computes until the test ends, and waits until it holds or waits. */
  private Actor<?> startBusy() {
    Spinner spinner = new Spinner();
    spinners.add(spinner);
    Actor<?> caller =
        Actor.run(
            "busy",
            () -> {
              try (Permit permit = limiter.acquire("busy")) {
                spinner.run();
              }
            });
    callers.add(caller);
    Await.until(
        "it holds or waits",
        () ->
            spinner.started
                || caller.isDone()
                || caller.thread().getState() == Thread.State.WAITING);
    return caller;
  }

  /** Returns the first of the waiters that stay in line. */
  private Actor<?> fill() {
    List<Actor<?>> crowd = Stream.generate(this::startBusy).limit(CROWD).toList();
    return crowd.get(CROWD - BASE);
  }

  private Optional<Permit> tryElsewhere() {
    return Actor.call("other", () -> limiter.tryAcquire(ZERO)).join();
  }

  private static boolean samplerExists(String name) {
    return Thread.getAllStackTraces().keySet().stream()
        .anyMatch(thread -> thread.getName().endsWith("CrLimiter " + name));
  }

  @Test
  void aThreadStartsOnlyOnceACallHasWaitedAndEndsWithTheLimiter() throws Exception {
    limiter = CrLimiter.builder().name("quiet").build();
    limiter.acquire().close();
    assertFalse(samplerExists("quiet"));
    Actor<?> waiter = fill();
    assertTrue(samplerExists("quiet"));
    limiter.close();
    assertEquals(
        "CrLimiter quiet is closed", waiter.joinFailure(IllegalStateException.class).getMessage());
    assertThrows(IllegalStateException.class, limiter::acquire);
    Await.until("the sampler ends", () -> !samplerExists("quiet"));
  }

  @Test
  void callsThatComputeWaitAndCanTimeOutOrBeInterrupted() throws Exception {
    Actor<?> waiter = fill();
    waiter.interrupt().joinFailure(InterruptedException.class);
    assertEquals(Optional.empty(), limiter.tryAcquire("busy", ZERO));
    assertEquals(1, limiter.stats().refused());
    assertTrue(limiter.stats().inUse() <= 2 * BASE, limiter::toString);
    Thread.currentThread().interrupt();
    assertThrows(InterruptedException.class, limiter::acquire);
  }

  @Test
  void callsThatBlockAllGetIn() {
    CyclicBarrier meeting = new CyclicBarrier(CROWD);
    Race.run(
        CROWD,
        () -> {
          try (Permit permit = limiter.acquire()) {
            meeting.await();
          }
        });
    assertEquals(CROWD, limiter.stats().admitted());
  }

  @Test
  @EnabledForJreRange(min = JRE.JAVA_21)
  void virtualThreadsThatBlockAllGetIn() throws Exception {
    ThreadFactory virtual = VirtualThreads.factory();
    CyclicBarrier meeting = new CyclicBarrier(1_000);
    for (int caller = 0; caller < 1_000; caller++) {
      callers.add(
          Actor.call(
              virtual,
              "virtual",
              () -> {
                try (Permit permit = limiter.acquire()) {
                  return meeting.await();
                }
              }));
    }
    callers.forEach(Actor::join);
    assertEquals(1_000, limiter.stats().admitted());
  }

  @Test
  void theLimitRisesForCallersThatNeverWait() {
    List<Permit> held = new ArrayList<>();
    Await.until(
        () -> "blocked holders make room: " + limiter,
        () -> tryElsewhere().map(held::add).isPresent() && held.size() == CROWD);
    held.forEach(Permit::close);
  }

  @Test
  void atMaxCallersACallIsRefusedAtOnce() throws Exception {
    limiter = CrLimiter.builder().maxCallers(CROWD).build();
    fill();
    assertEquals(Optional.empty(), limiter.tryAcquire(Duration.ofDays(1)));
    assertThrows(RejectedExecutionException.class, limiter::acquire);
    assertEquals(2, limiter.stats().refused());
  }

  @Test
  void aHolderNeverWaitsAndAnyThreadMayCloseTwice() throws Exception {
    limiter = CrLimiter.builder().maxCallers(1).build();
    Permit outer = limiter.acquire();
    limiter.acquire("inner").close();
    assertEquals(Optional.empty(), tryElsewhere());
    Race.run(outer::close, outer::close);
    try (Permit next = limiter.acquire()) {
      outer.close();
      assertEquals(Optional.empty(), tryElsewhere());
    }
  }

  @Test
  void aDroppedPermitIsTakenBack() {
    limiter = CrLimiter.builder().maxCallers(1).build();
    Actor.run("careless", () -> limiter.acquire()).join();
    Await.until(
        "the place is free again",
        () -> {
          System.gc();
          Optional<Permit> permit = tryElsewhere();
          permit.ifPresent(Permit::close);
          return permit.isPresent();
        });
  }

  @Test
  void aCheapKindPassesWhereCostlyAndMadeUpOnesAreRefused() throws Exception {
    int most = 4 * CROWD;
    limiter = CrLimiter.builder().maxCallers(most).build();
    AtomicBoolean over = new AtomicBoolean();
    AtomicInteger cheapCalls = new AtomicInteger();
    // Costs are learned while calls wait. "Aa" and "BB" have the same hash code.
    Race.run(
        CROWD,
        () -> {
          while (!over.get()) {
            try (Permit permit = limiter.acquire("costly")) {
              long end = System.nanoTime() + 2_000_000;
              while (System.nanoTime() - end < 0) {
                Thread.onSpinWait();
              }
            }
            limiter.acquire("Aa").close();
            over.compareAndSet(
                false, limiter.stats().waits() > 200 && cheapCalls.incrementAndGet() > 200);
          }
        });
    Actor<?> last = null;
    for (int caller = 0; caller < most; caller++) {
      last = startBusy();
    }
    last.joinFailure(RejectedExecutionException.class);
    Await.until(() -> "the cheap kind passes: " + limiter, () -> isAdmitted("Aa"));
    assertFalse(isAdmitted("BB"));
    assertFalse(isAdmitted("made up"));
  }

  private boolean isAdmitted(String kind) {
    Optional<Permit> permit = Actor.call("other", () -> limiter.tryAcquire(kind, ZERO)).join();
    permit.ifPresent(Permit::close);
    return permit.isPresent();
  }

  @Test
  void withoutAProbeOnlyTheCallersAreBounded() {
    System.setProperty("dev.malthus.pools.probe", "none");
    try {
      limiter = CrLimiter.builder().maxCallers(CROWD).build();
    } finally {
      System.clearProperty("dev.malthus.pools.probe");
    }
    List<Permit> held = Stream.generate(() -> tryElsewhere().orElseThrow()).limit(CROWD).toList();
    assertEquals(Optional.empty(), tryElsewhere());
    assertTrue(limiter.toString().contains("not adaptive"), limiter::toString);
    held.forEach(Permit::close);
  }

  @Test
  void badArgumentsAreNamed() {
    CrLimiter.Builder builder = CrLimiter.builder();
    assertEquals(
        "maxCallers must be at least 1, but is 0",
        assertThrows(IllegalArgumentException.class, () -> builder.maxCallers(0)).getMessage());
    assertThrows(IllegalArgumentException.class, () -> builder.name(" "));
    assertEquals(
        "kind", assertThrows(NullPointerException.class, () -> limiter.acquire(null)).getMessage());
    assertEquals(
        "timeout",
        assertThrows(NullPointerException.class, () -> limiter.tryAcquire(null)).getMessage());
  }

  @Test
  void metersAndTheBeanShowTheCounts() throws Exception {
    limiter = CrLimiter.builder().maxCallers(1).build();
    SimpleMeterRegistry registry = new SimpleMeterRegistry();
    CrMetrics.of(limiter, "web").bindTo(registry);
    int meters = registry.getMeters().size();
    try (CrJmx.Registration bean = CrJmx.register(limiter, "web");
        Permit permit = limiter.acquire("a route")) {
      assertEquals(Optional.empty(), tryElsewhere());
      assertEquals(1, registry.get("malthus.limiter.limit").gauge().value());
      assertEquals(1, registry.get("malthus.limiter.in.use").gauge().value());
      assertEquals(0, registry.get("malthus.limiter.waiting").gauge().value());
      assertEquals(1, registry.get("malthus.limiter.refused").functionCounter().count());
      assertEquals(0, registry.get("malthus.limiter.wait").functionTimer().count());
      assertEquals(meters, registry.getMeters().size());
      ObjectName name = new ObjectName("dev.malthus:type=Limiter,name=web");
      assertEquals(1L, ManagementFactory.getPlatformMBeanServer().getAttribute(name, "Refused"));
    }
  }
}
