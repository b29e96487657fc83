package dev.malthus.primitives.internal.queue;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.Engine;
import dev.malthus.primitives.internal.waiting.Rules;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;

/** The guard of the end at which elements leave. */
class ConsumersTest {
  @Test
  void aCallThatWaitedForADrainTakesTheGuardAgain() {
    Rules rules = Engine.rulesOf(AdmissionPolicy.mostlyLifo());
    Producers<String> producers = new Producers<>(rules, this, 2);
    Consumers<String> consumers = new Consumers<>(rules, producers);
    producers.tryAcquire(1, "a");
    producers.tryAcquire(1, "b");
    Semaphore proceed = new Semaphore(0);
    List<String> target =
        new ArrayList<>() {
          @Override
          public boolean add(String element) {
            proceed.acquireUninterruptibly();
            return super.add(element);
          }
        };
    Actor<Integer> drainer =
        Actor.call("drainer", () -> consumers.drainTo(target, 1)).awaitParked();
    Actor<String> peek = Actor.call("peek", consumers::peek).awaitParked();
    consumers.guard.lock();
    try {
      proceed.release();
      assertEquals(1, drainer.join());
      Await.until("it wants the guard", () -> peek.toString().contains("Guard.lockContended"));
    } finally {
      consumers.guard.unlock();
    }
    assertEquals("b", peek.join());
  }
}
