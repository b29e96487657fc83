package dev.malthus.pools;

import static dev.malthus.pools.Workshop.borrowAll;
import static java.time.Duration.ofSeconds;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.pools.micrometer.CrMetrics;
import dev.malthus.testkit.Actor;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Predicate;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** Names, resetting, the forms that take checked exceptions, bad settings and meters. */
class ResourcePoolOptionsTest {
  @RegisterExtension final Warnings warnings = new Warnings();

  private final Workshop workshop = new Workshop();
  private final IOException broken = new IOException("planned");

  private boolean fail(Integer unused) throws IOException {
    throw broken;
  }

  private static String messageOf(Class<? extends Exception> type, Executable call) {
    return assertThrows(type, call).getMessage();
  }

  @Test
  void badAndContradictorySettingsAreNamed() {
    CrResourcePool.Builder<Object> builder = CrResourcePool.builder(Object::new);
    Map<String, Executable> refusals =
        Map.of(
            "idleTimeout must be positive, but is PT0S", () -> builder.idleTimeout(Duration.ZERO),
            "idleTimeout must be positive, but is PT-1S",
                () -> CrBufferPool.builder(1, 1).idleTimeout(ofSeconds(-1)),
            "maxLifetime must be positive, but is PT0S", () -> builder.maxLifetime(Duration.ZERO),
            "validateAfter must not be negative, but is PT-1S",
                () -> builder.validateAfter(ofSeconds(-1)),
            "minIdle must be at least 0, but is -1", () -> builder.minIdle(-1),
            "createInBackground must be at least 1, but is 0", () -> builder.createInBackground(0),
            "minIdle (3) must not exceed maxSize (2) in the pool 'orders'",
                () -> workshop.builder(2).name("orders").minIdle(3).build(),
            "validateAfter (PT1S) needs a validator",
                () -> builder.validateAfter(ofSeconds(1)).build());
    refusals.forEach(
        (message, call) -> assertEquals(message, messageOf(IllegalArgumentException.class, call)));
    assertThrows(NullPointerException.class, () -> builder.name(null));
    assertThrows(NullPointerException.class, () -> builder.onReturn(null));
  }

  @Test
  void theNameIsInEveryMessage() throws Exception {
    CrResourcePool<Integer> pool = workshop.builder(1).name("orders").build();
    Lease<Integer> lease = pool.acquire();
    assertEquals("CrResourcePool orders[size 1, lent 1, idle 0, waiting 0]", pool.toString());
    assertEquals(
        "Nothing to lend from the pool 'orders' within PT0S: size 1, lent 1, idle 0, waiting 0",
        messageOf(TimeoutException.class, () -> pool.acquire(Duration.ZERO)));
    lease.discard();
    assertTrue(messageOf(IllegalStateException.class, lease::get).contains("'orders'"));
    workshop.beforeMaking = () -> fail(0);
    assertEquals(
        "The factory of the pool 'orders' could not create a resource: " + broken,
        messageOf(ResourceCreationException.class, pool::acquire));
    pool.close();
    assertEquals(
        "The pool 'orders' is closed", messageOf(IllegalStateException.class, pool::acquire));
    assertEquals(
        "CrBufferPool io[heap buffers of 8 bytes, size 1, lent 0, idle 0, waiting 0]",
        CrBufferPool.builder(1, 8).name("io").build().toString());
  }

  @Test
  void aLongWaitIsRecordedUnderThePoolsName(@TempDir Path folder) throws Exception {
    CrResourcePool<Integer> pool = workshop.builder(1).name("orders").build();
    borrowAll(pool);
    Path file = folder.resolve("waits.jfr");
    try (Recording recording = new Recording()) {
      recording.enable("dev.malthus.LongWait").withThreshold(Duration.ZERO);
      recording.start();
      Actor<?> waiter = Actor.run("waiter", pool::acquire).awaitParked();
      waiter.interrupt().joinFailure(InterruptedException.class);
      recording.dump(file);
    }
    assertTrue(
        RecordingFile.readAllEvents(file).stream()
            .anyMatch(event -> event.hasField("name") && "orders".equals(event.getString("name"))));
  }

  @Test
  void aResourceIsResetOnceBeforeAnybodyElseGetsIt() throws Exception {
    Blocker reset = new Blocker();
    AtomicInteger resets = new AtomicInteger();
    CrResourcePool<Integer> pool =
        workshop
            .builder(1)
            .onReturn(
                it -> {
                  resets.incrementAndGet();
                  reset.run();
                })
            .build();
    Lease<Integer> lease = pool.acquire();
    Actor<?> returner = Actor.run("returner", lease::close);
    reset.awaitStart();
    lease.close();
    assertEquals(Optional.empty(), pool.tryAcquire());
    reset.release();
    returner.join();
    pool.acquire().discard();
    assertEquals(1, resets.get());
    assertEquals(1, workshop.made.get());
  }

  @Test
  void checkedExceptionsAreLoggedAsTheyWereThrown() throws Exception {
    CrResourcePool<Integer> checked =
        workshop.builder(1).checkedValidator(this::fail).checkedDestroyer(this::fail).build();
    checked.acquire().close();
    assertEquals(2, checked.acquire().get());
    CrResourcePool<Integer> resetting = workshop.builder(1).onReturn(this::fail).build();
    resetting.acquire().close();
    assertEquals(List.of(3), List.copyOf(workshop.destroyed));
    assertEquals(1, resetting.resetFailureCount());
    assertEquals(4, resetting.acquire(Duration.ZERO).get());
    assertEquals(Collections.nCopies(3, broken), warnings.logged);
  }

  /** An overload for checked exceptions would break the conditional, even one for a subtype. */
  @Test
  void everyReleasedWayToPassAValidatorOrADestroyerStillCompiles() throws Exception {
    List<Object> seen = new ArrayList<>();
    Predicate<Object> predicate = it -> false;
    Consumer<Number> consumer = seen::add;
    CrResourcePool<Integer> pool =
        workshop
            .builder(1)
            .validator(seen::contains)
            .validator((Integer it) -> it > 0)
            .validator(Predicate.not(seen::contains))
            .validator(predicate)
            .destroyer(seen::add)
            .destroyer(System.out::println)
            .destroyer((Object it) -> {})
            .destroyer(seen.isEmpty() ? consumer : it -> {})
            .destroyer(consumer)
            .build();
    pool.acquire().close();
    assertEquals(2, pool.acquire().get());
    assertEquals(List.of(1), seen);
  }

  @Test
  void metersCountExpiriesFailedResetsAndCreationsUnderWay() throws Exception {
    ManualBackground background = new ManualBackground();
    CrResourcePool<Integer> pool =
        workshop
            .builder(5)
            .minIdle(1)
            .maxLifetime(ofSeconds(1))
            .onReturn(
                it -> {
                  if (it <= 2) {
                    fail(it);
                  }
                })
            .build(background);
    MeterRegistry registry = new SimpleMeterRegistry();
    CrMetrics.of(pool, "orders").bindTo(registry);
    borrowAll(pool).forEach(Lease::close);
    background.pass(ofSeconds(1));
    background.runRounds();
    background.chores.remove().run();
    background.runRounds();
    assertEquals(3, registry.get("malthus.pool.expirations").functionCounter().count());
    assertEquals(2, registry.get("malthus.pool.reset.failures").functionCounter().count());
    assertEquals(1, registry.get("malthus.pool.creating").gauge().value());
    assertEquals(1, pool.creatingCount());
  }
}
