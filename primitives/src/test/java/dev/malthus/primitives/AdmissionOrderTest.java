package dev.malthus.primitives;

import static dev.malthus.primitives.AdmissionPolicy.fifo;
import static dev.malthus.primitives.AdmissionPolicy.lifo;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Seven threads line up in the order 0 to 6, and each lets the next in as it leaves. */
@ParameterizedClass
@EnumSource(Turnstile.Kind.class)
class AdmissionOrderTest {
  private static final List<Integer> ARRIVAL_ORDER = List.of(0, 1, 2, 3, 4, 5, 6);
  private static final List<Integer> REVERSE_ORDER = List.of(6, 5, 4, 3, 2, 1, 0);

  @Parameter Turnstile.Kind kind;

  private final List<Integer> order = new ArrayList<>();
  private final List<Actor<?>> waiters = new ArrayList<>();
  private Turnstile turnstile;

  private void lineUp(AdmissionPolicy policy) {
    order.clear();
    waiters.clear();
    turnstile = Turnstile.shut(kind, policy);
    ARRIVAL_ORDER.forEach(number -> waiters.add(turnstile.lineUp(() -> order.add(number))));
  }

  private List<Integer> admitAll() {
    turnstile.leave();
    waiters.forEach(Actor::join);
    return order;
  }

  private void cancel(int number) {
    waiters.remove(number).interrupt().joinFailure(InterruptedException.class);
  }

  private void assertOrder(List<Integer> expected, long promotions, AdmissionPolicy policy) {
    for (boolean barging : new boolean[] {false, true}) {
      lineUp(policy.withBarging(barging));
      assertEquals(expected, admitAll(), "barging " + barging);
      assertEquals(promotions, turnstile.stats().promotions(), "barging " + barging);
    }
  }

  @Test
  void fifoAdmitsInArrivalOrder() {
    lineUp(fifo());
    assertEquals(ARRIVAL_ORDER, admitAll());
    assertEquals(0, turnstile.stats().promotions());
  }

  @Test
  void lifoAdmitsInReverseOrder() {
    assertOrder(REVERSE_ORDER, 0, lifo());
  }

  @Test
  void adaptiveLifoAdmitsInArrivalOrderWithinItsToleranceAndInReverseBeyondIt() {
    for (Duration tolerance : List.of(Duration.ofDays(1), Duration.ofNanos(1))) {
      assertOrder(
          tolerance.toDays() > 0 ? ARRIVAL_ORDER : REVERSE_ORDER,
          0,
          AdmissionPolicy.adaptiveLifo(tolerance).withAppendProbability(0).withoutPatience());
    }
  }

  @Test
  void theEldestIsPromotedEachTimeItHasBeenOvertakenEnough() {
    assertOrder(List.of(6, 5, 0, 4, 3, 1, 2), 2, lifo().withPatience(Duration.ZERO, 2));
  }

  @Test
  void overtakesAloneDoNotPromote() {
    assertOrder(REVERSE_ORDER, 0, lifo().withPatience(Duration.ofDays(1), 1));
  }

  @Test
  void timeAloneDoesNotPromote() {
    assertOrder(REVERSE_ORDER, 0, lifo().withPatience(Duration.ofNanos(1), Integer.MAX_VALUE));
  }

  @Test
  void anEldestWhoseTimeRanOutWhileAllSleptGetsTheNextGrant() throws Exception {
    Duration patience = Duration.ofMillis(20);
    lineUp(lifo().withPatience(patience, 0));
    Thread.sleep(patience.toMillis() + 1); // Time itself is the state that this waits for.
    assertEquals(0, admitAll().get(0));
  }

  @Test
  void cancellationLeavesTheOthersInOrder() {
    lineUp(fifo());
    List.of(6, 3, 0).forEach(this::cancel);
    assertEquals(List.of(1, 2, 4, 5), admitAll());

    lineUp(lifo());
    List.of(6, 3, 0).forEach(this::cancel);
    assertEquals(List.of(5, 4, 2, 1), admitAll());
  }

  @Test
  void aCancelledEldestPassesItsSeniorityOn() {
    lineUp(lifo().withPatience(Duration.ZERO, 1));
    cancel(0);
    assertEquals(List.of(6, 1, 5, 2, 4, 3), admitAll());
  }

  @Test
  void spuriousUnparksChangeNobodysPlace() {
    lineUp(lifo());
    for (Actor<?> waiter : waiters) {
      long parks = turnstile.stats().parks();
      LockSupport.unpark(waiter.thread());
      Await.until("the waiter sleeps again", () -> turnstile.stats().parks() > parks);
    }
    assertEquals(REVERSE_ORDER, admitAll());
  }
}
