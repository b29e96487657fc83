package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.internal.waiting.Waiter.State;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.lang.reflect.Field;
import java.time.Duration;
import java.util.concurrent.locks.LockSupport;

/** Waiters with no running thread behind them, so that a test decides when each one answers. */
final class Puppets {
  /** The eldest is always due. */
  static final AdmissionPolicy IMPATIENT = AdmissionPolicy.lifo().withPatience(Duration.ZERO, 0);

  private Puppets() {}

  static Waiter platform(int amount) {
    Waiter waiter = new Waiter(amount, Waiter.NO_DEADLINE);
    waiter.thread = new Thread(() -> {});
    return waiter;
  }

  /** Makes a waiter that the engine takes for a virtual thread's, also on JDK 17. */
  static Waiter virtual(int amount) {
    Waiter waiter = platform(amount);
    try {
      Field virtual = Waiter.class.getDeclaredField("virtual");
      virtual.setAccessible(true);
      virtual.setBoolean(waiter, true);
    } catch (ReflectiveOperationException renamed) {
      throw new LinkageError("Waiter.virtual", renamed);
    }
    return waiter;
  }

  static void letPass(long nanos) {
    long start = System.nanoTime();
    Await.until("the time has passed", () -> System.nanoTime() - start > nanos);
  }

  static Waiter join(Gate gate, int amount) {
    return join(gate, platform(amount));
  }

  static Waiter join(Gate gate, Waiter waiter) {
    gate.dispatcher().enqueue(waiter);
    return waiter;
  }

  /** Gives the waiter a thread that ends once it has been called and unparked. */
  static Actor<Void> sleepUntilCalled(Waiter waiter) {
    Actor<Void> sleeper =
        Actor.run(
            "sleeper",
            () -> {
              while (waiter.state == State.WAITING) {
                LockSupport.park(waiter);
              }
            });
    waiter.thread = sleeper.awaitParked().thread();
    return sleeper;
  }

  /** Answers a wake-up, as the waiter's own thread would. */
  static void answer(Gate gate, Waiter woken) {
    Thread own = woken.thread;
    woken.thread = Thread.currentThread();
    gate.dispatcher().compete(woken);
    woken.thread = own;
  }

  static void assertFinished(Outcome expected, Waiter waiter) {
    assertEquals(State.FINISHED, waiter.state);
    assertSame(expected, waiter.item);
  }
}
