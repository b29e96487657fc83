package dev.malthus.pools;

import static dev.malthus.pools.Workshop.borrowAll;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class ResourcePoolFailureTest {
  @RegisterExtension final Warnings warnings = new Warnings();

  private final Workshop workshop = new Workshop();
  private final CrResourcePool<Integer> single = workshop.builder(1).build();
  private final RuntimeException exception = new IllegalStateException("planned");
  private final Error error = new OutOfMemoryError("planned");

  private void throwException() {
    throw exception;
  }

  private void throwError() {
    throw error;
  }

  @Test
  void aFailedCreationReachesItsCallerAndLetsTheNextWaiterTry() {
    IOException refused = new IOException("refused");
    Blocker factory = new Blocker();
    workshop.beforeMaking =
        () -> {
          factory.run();
          workshop.beforeMaking = () -> {};
          throw refused;
        };
    Actor<?> unlucky = Actor.run("unlucky", single::acquire);
    factory.awaitStart();
    Actor<Lease<Integer>> next = Actor.call("next", () -> single.acquire()).awaitParked();
    factory.release();
    assertSame(refused, unlucky.joinFailure(ResourceCreationException.class).getCause());
    assertEquals(1, next.join().get());
  }

  @Test
  void aFactoryThatReturnsNullFailsEachCaller() {
    CrResourcePool<Object> pool = CrResourcePool.builder(() -> null).maxSize(1).build();
    assertThrows(ResourceCreationException.class, pool::tryAcquire);
    assertThrows(ResourceCreationException.class, pool::tryAcquire);
  }

  @Test
  void anInterruptedFactoryLeavesTheFlagSet() {
    workshop.beforeMaking =
        () -> {
          throw new InterruptedException();
        };
    Throwable cause = assertThrows(ResourceCreationException.class, single::acquire).getCause();
    assertTrue(Thread.interrupted());
    assertInstanceOf(InterruptedException.class, cause);
  }

  @Test
  void exceptionsOfTheValidatorAndTheDestroyerAreLoggedAndTheBorrowerIsServed() throws Exception {
    single.acquire().close();
    workshop.whileValidating = this::throwException;
    workshop.whileDestroying = this::throwException;
    assertEquals(2, single.acquire().get());
    assertEquals(List.of(exception, exception), warnings.logged);
  }

  @Test
  void anErrorInUserCodeReachesTheCallerAndLosesNoSlot() throws Exception {
    workshop.beforeMaking = this::throwError;
    assertSame(error, Actor.run("borrower", single::acquire).joinFailure(Error.class));
    workshop.beforeMaking = () -> {};
    single.acquire().close();
    workshop.whileValidating = this::throwError;
    assertSame(error, Actor.run("borrower", single::acquire).joinFailure(Error.class));
    workshop.whileDestroying = this::throwError;
    assertSame(error, Actor.run("borrower", single.acquire()::discard).joinFailure(Error.class));
    workshop.assertEachDestroyedOnce();
    assertEquals(1, borrowAll(single).size());
  }

  @Test
  void closeDestroysEveryIdleResourceDespiteErrors() {
    CrResourcePool<Integer> pool = workshop.builder(3).build();
    borrowAll(pool).forEach(Lease::close);
    workshop.whileDestroying = this::throwError;
    assertSame(error, Actor.run("closer", pool::close).joinFailure(Error.class));
    workshop.assertEachDestroyedOnce();
  }

  /** Throws as Kotlin, Groovy or Lombok code may, without declaring it. */
  @SuppressWarnings("unchecked")
  static <X extends Throwable> void throwUndeclared(Throwable failure) throws X {
    throw (X) failure;
  }

  @Test
  void undeclaredCheckedExceptionsAreLoggedLikeAnyOther() throws Exception {
    IOException broken = new IOException("planned");
    CrResourcePool<Integer> pool = workshop.builder(3).build();
    borrowAll(pool).forEach(Lease::close);
    workshop.whileDestroying = () -> throwUndeclared(broken);
    pool.close();
    single.acquire().close();
    workshop.whileValidating = () -> throwUndeclared(broken);
    single.acquire().discard();
    workshop.assertEachDestroyedOnce();
    assertEquals(Collections.nCopies(6, broken), warnings.logged);
  }

  @Test
  void anInterruptedDestroyerLeavesTheFlagSet() throws Exception {
    workshop.whileDestroying = () -> throwUndeclared(new InterruptedException());
    single.acquire().discard();
    assertTrue(Thread.interrupted());
  }

  @Test
  void aResourceThatCannotBeCleanedOnReturnIsReplaced() throws Exception {
    CrResourcePool<Integer> pool = workshop.builder(1).onReturn(it -> throwError()).build();
    assertSame(error, Actor.run("borrower", pool.acquire()::close).joinFailure(Error.class));
    workshop.assertEachDestroyedOnce();
    assertEquals(2, pool.acquire(Duration.ZERO).get());
  }

  @Test
  void userCodeRunsUnderNoLock() throws Exception {
    AtomicInteger calls = new AtomicInteger();
    Runnable useFromAnotherThread =
        () -> calls.addAndGet(Actor.call("other", single::stats).join().maxSize());
    workshop.beforeMaking = useFromAnotherThread::run;
    workshop.whileValidating = useFromAnotherThread;
    workshop.whileDestroying = useFromAnotherThread;
    single.acquire().close();
    single.acquire().close();
    single.close();
    assertEquals(3, calls.get());
  }

  private static void collectUntil(String what, BooleanSupplier condition) {
    Await.until(
        what,
        () -> {
          System.gc();
          return condition.getAsBoolean();
        });
  }

  private static void dropALease(CrResourcePool<?> pool) throws InterruptedException {
    assertNotNull(pool.acquire().get());
  }

  @Test
  void aDroppedLeaseIsReportedWithItsOriginAndItsSlotIsFreed() throws Exception {
    List<Throwable> leaks = new CopyOnWriteArrayList<>();
    CrResourcePool<Integer> pool = workshop.builder(2).detectLeaks(leaks::add).build();
    pool.acquire().discard();
    pool.acquire().close();
    Lease<Integer> kept = pool.acquire();
    dropALease(pool);
    collectUntil("the leak is reported", () -> !leaks.isEmpty());
    assertTrue(Arrays.toString(leaks.get(0).getStackTrace()).contains("dropALease"));
    assertEquals(List.of(1, 3), List.copyOf(workshop.destroyed));
    try (Lease<Integer> next = pool.acquire(Duration.ZERO)) {
      assertEquals(4, next.get());
    }
    assertEquals(1, leaks.size());
    kept.close();
  }

  @Test
  void withoutAListenerALeakIsLogged() throws Exception {
    dropALease(workshop.builder(1).detectLeaks().build());
    collectUntil("the leak is logged", () -> !warnings.logged.isEmpty());
    assertTrue(warnings.logged.get(0).getMessage().contains("never closed"));
  }

  @Test
  void anEndedLeaseThatIsKeptPinsNeitherResourcesNorOtherLeases() {
    CrResourcePool<Object> pool = CrResourcePool.builder(Object::new).maxSize(2).build();
    List<Lease<Object>> leases = new ArrayList<>(borrowAll(pool));
    List<WeakReference<Object>> others =
        Stream.of(leases.get(0), leases.get(0).get(), leases.get(1).get())
            .map(WeakReference::new)
            .toList();
    leases.forEach(Lease::close);
    leases.remove(0);
    pool.close();
    collectUntil("they are collected", () -> others.stream().allMatch(it -> it.refersTo(null)));
    assertThrows(IllegalStateException.class, leases.get(0)::get);
  }
}
