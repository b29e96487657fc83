package dev.malthus.pools.parity;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;

import dev.malthus.testkit.Actor;

/**
 * A primitive or pool, seen as a passage for one thread at a time. A thread that enters gets a
 * <i>pass</i>, and closes that to leave. The {@code try} methods return null if they got none.
 */
interface Passage {
  AutoCloseable enter() throws InterruptedException;

  AutoCloseable tryEnter();

  AutoCloseable tryEnter(long nanos) throws InterruptedException;

  /** Reads the size and the counters, as a monitoring thread would. */
  Object inspect();

  /** Does what a user can to make up for a pass that an error may have cost this thread. */
  void makeUpForALostPass();

  /** Enters, however long it takes, through the timed or the untimed method. */
  default AutoCloseable enter(boolean timed) throws InterruptedException {
    return timed ? tryEnter(Long.MAX_VALUE) : enter();
  }

  /** Enters and leaves. */
  default boolean visit(boolean timed) throws Exception {
    enter(timed).close();
    return true;
  }

  /** Checks that no pass was lost or doubled, and that leaving still wakes a waiter. */
  default void assertIntact() throws Exception {
    AutoCloseable pass = tryEnter();
    assertNotNull(pass, "the pass was lost");
    assertFalse(Actor.call("rival", () -> tryEnter() != null).join(), "the pass was doubled");
    Actor<Boolean> waiter = Actor.call("waiter", () -> visit(false)).awaitParked();
    pass.close();
    waiter.join();
  }
}
