package dev.malthus.pools.parity;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.pools.parity.Place.Maker;
import dev.malthus.testkit.Actor;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadFactory;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.Parameter;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Only a thread's real interrupt status ends a wait, whatever its {@code isInterrupted} says. */
@ParameterizedClass
@EnumSource(Place.class)
class OverriddenInterruptTest {
  private static final long BRIEF_NANOS = 2_000_000;

  @Parameter Place place;

  private Passage passage;

  private static <T> Actor<T> answering(boolean answer, Callable<T> task) {
    ThreadFactory threads =
        body ->
            new Thread(body) {
              @Override
              public boolean isInterrupted() {
                return answer;
              }
            };
    return Actor.call(threads, "always " + answer, task);
  }

  @BeforeEach
  void open() {
    passage = place.open(Maker.MALTHUS);
  }

  @AfterEach
  void nothingWasLost() throws Exception {
    passage.assertIntact();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aClaimedInterruptNeitherEndsAWaitNorCostsItsGrant(boolean timed) throws Exception {
    AutoCloseable pass = passage.enter();
    Actor<Boolean> waiter = answering(true, () -> passage.visit(timed)).awaitParked();
    pass.close();
    waiter.join();
  }

  @Test
  void aClaimedInterruptDoesNotShortenATimeout() throws Exception {
    AutoCloseable pass = passage.enter();
    long start = System.nanoTime();
    assertNull(answering(true, () -> passage.tryEnter(BRIEF_NANOS)).join());
    assertTrue(System.nanoTime() - start >= BRIEF_NANOS);
    pass.close();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aDeniedInterruptIsThrownAndCleared(boolean timed) throws Exception {
    AutoCloseable pass = passage.enter();
    Callable<Boolean> wait =
        () -> {
          assertThrows(InterruptedException.class, () -> passage.enter(timed));
          return Thread.interrupted();
        };
    assertFalse(answering(false, wait).awaitParked().interrupt().join());
    pass.close();
  }
}
