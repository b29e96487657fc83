package dev.malthus.pools.parity;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** {@link AdmissionPolicy#adaptiveLifo} decides the order at every place where threads wait. */
class AdaptiveOrderTest {
  @ParameterizedTest
  @EnumSource
  void sleepersAreServedInArrivalOrderWithinTheTolerance(Place place) throws Exception {
    assertEquals(List.of(1, 2, 3), orderOfGrants(place, Duration.ofDays(1)));
  }

  @ParameterizedTest
  @EnumSource
  void theNewestIsServedFirstOnceTheEldestHasWaitedLonger(Place place) throws Exception {
    assertEquals(List.of(3, 2, 1), orderOfGrants(place, Duration.ofNanos(1_000)));
  }

  private static List<Integer> orderOfGrants(Place place, Duration tolerance) throws Exception {
    Passage passage = place.open(AdmissionPolicy.adaptiveLifo(tolerance).withAppendProbability(0));
    AutoCloseable first = passage.enter();
    List<Integer> order = new CopyOnWriteArrayList<>();
    List<Actor<Boolean>> waiters =
        Stream.of(1, 2, 3)
            .map(number -> Actor.call("waiter", () -> visit(passage, order, number)).awaitParked())
            .toList();
    long linedUp = System.nanoTime();
    Await.until("the short tolerance is over", () -> System.nanoTime() - linedUp > 1_000);
    first.close();
    waiters.forEach(Actor::join);
    return order;
  }

  private static boolean visit(Passage passage, List<Integer> order, int number) throws Exception {
    try (AutoCloseable unused = passage.enter()) {
      return order.add(number);
    }
  }
}
