package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.testkit.Action;
import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Stops the blocking engine at each point where it looks at its supply, and lets another thread act
 * right there. Afterwards nothing touches the gate, so a lost wake-up stays lost: no unit may be
 * left while a thread sleeps.
 */
@ParameterizedClass
@MethodSource("policies")
class LostWakeUpTest {
  /** Ends the sweep of a thread that spins, whose steps repeat. */
  private static final int MOST_STEPS = 60;

  /** Long enough to join the line and park. */
  private static final long BRIEF_NANOS = 100_000;

  private final AdmissionPolicy policy;

  LostWakeUpTest(AdmissionPolicy policy) {
    this.policy = policy;
  }

  static Stream<AdmissionPolicy> policies() {
    AdmissionPolicy lifo = AdmissionPolicy.lifo().withSpin(Duration.ZERO);
    return Stream.of(
        lifo,
        lifo.withBarging(false),
        lifo.withPatience(Duration.ZERO, 1),
        AdmissionPolicy.fifo().withSpin(Duration.ZERO),
        // Being stopped uses up so short a spin; the longer one outlasts the stop.
        lifo.withSpin(Duration.ofNanos(2_000)),
        lifo.withSpin(Duration.ofMillis(1)));
  }

  @Test
  void aReleaseReachesAThreadThatIsArriving() {
    sweep(
        scene -> {
          scene.atTheStep(() -> scene.gate.release(1));
          scene.arrive();
          scene.expectGrantsOf(1);
        });
  }

  @Test
  void aReleaseThatAnArrivalSeesAlsoReachesTheSleepers() {
    sweep(
        scene -> {
          scene.arrive();
          scene.atTheStep(() -> scene.gate.release(2));
          scene.arrive();
          scene.expectGrantsOf(2);
        });
  }

  @Test
  void aReleaseDuringAWakeUpReachesTheNextSleeper() {
    sweep(
        scene -> {
          scene.arrive();
          scene.arrive();
          scene.atTheStep(() -> scene.gate.release(1));
          scene.release(1);
          scene.expectGrantsOf(2);
        });
  }

  @Test
  void aReleaseReachesAWaiterThatHasJustLostToABarger() {
    sweep(
        scene -> {
          scene.arrive();
          scene.bargeAheadOfTheWokenThread();
          scene.atTheStep(() -> scene.gate.release(1));
          scene.release(1);
          scene.expectGrantsOf(2);
        });
  }

  @Test
  void aWaiterThatTimesOutTakesTheUnitOrPassesItOn() {
    sweep(
        scene -> {
          scene.arrive();
          scene.atTheStep(() -> scene.gate.release(1));
          scene.start(() -> scene.gate.acquire(1, null, BRIEF_NANOS)).join();
          scene.expectGrantsOf(1);
        });
  }

  @Test
  void aWaiterInterruptedAsItIsWokenTakesTheUnitOrPassesItOn() {
    for (int victim = 0; victim < 2; victim++) {
      int chosen = victim;
      sweep(
          scene -> {
            List<Actor<?>> waiters = List.of(scene.arrive(), scene.arrive());
            scene.atTheStep(() -> waiters.get(chosen).interrupt());
            scene.release(1);
            scene.expectGrantsOf(1);
          });
    }
  }

  /** Plays the script with the intrusion at step 0, 1, 2 and so on, until it comes too late. */
  private void sweep(Consumer<Scene> script) {
    int step = 0;
    boolean reached;
    do {
      Scene scene = new Scene(policy, step);
      try {
        script.accept(scene);
      } catch (AssertionError failure) {
        throw new AssertionError("with the intrusion at step " + step, failure);
      }
      reached = scene.reached;
      step++;
    } while (reached && step < MOST_STEPS);
    assertTrue(step > 2, "the engine was never stopped");
  }

  private static final class Scene {
    final SteppedGate gate;
    boolean reached;

    private final int step;
    private final List<Actor<?>> actors = new CopyOnWriteArrayList<>();
    private final AtomicInteger granted = new AtomicInteger();
    private final AtomicInteger stepsLeft = new AtomicInteger(-1);
    private volatile Action intrusion;
    private volatile Actor<?> intruder;
    private volatile Thread robbed;

    Scene(AdmissionPolicy policy, int step) {
      this.gate = new SteppedGate(policy, this::onStep);
      this.step = step;
    }

    /** Runs the action on a thread of its own once the scene's number of steps has been taken. */
    void atTheStep(Action action) {
      intrusion = action;
      stepsLeft.set(step);
    }

    /** Has the next step of the only waiter find that a running thread was quicker. */
    void bargeAheadOfTheWokenThread() {
      robbed = actors.get(0).thread();
    }

    Actor<?> arrive() {
      return start(() -> gate.acquire(1, null));
    }

    /** Makes a request on a new thread, and waits until that sleeps or ends. */
    Actor<?> start(Callable<Object> request) {
      Actor<?> actor = Actor.run("waiter-" + actors.size(), () -> count(request));
      actors.add(actor);
      awaitRest(actor);
      return actor;
    }

    void release(int units) {
      gate.release(units);
      Await.until(() -> "the units are taken: " + actors, () -> granted.get() >= units);
      actors.forEach(Scene::awaitRest);
    }

    void expectGrantsOf(int released) {
      reached = stepsLeft.getAndSet(-1) < 0;
      if (!reached) {
        intrude();
      }
      Await.until("the intruder starts", () -> intruder != null);
      intruder.join();
      Await.until(
          () -> gate.units() + " units are taken by " + actors,
          () -> gate.units() == 0 || actors.stream().allMatch(Actor::isDone));

      gate.close();
      actors.forEach(Actor::join);
      assertEquals(released, granted.get() + gate.units(), "units granted or left");
    }

    private void count(Callable<Object> request) throws Exception {
      try {
        if (request.call() == Outcome.GRANTED) {
          granted.incrementAndGet();
        }
      } catch (InterruptedException cancelled) {
        // Giving up is allowed; the conservation check shows whether it cost a unit.
      }
    }

    private void onStep() {
      if (Thread.currentThread().equals(robbed)) {
        robbed = null;
        awaitRest(start(() -> gate.tryAcquire(1, null)));
      }
      if (stepsLeft.getAndUpdate(left -> Math.max(-1, left - 1)) == 0) {
        intrude();
      }
    }

    /** The intruder gets as far as it can, which is to a park if the stopped thread bars it. */
    private void intrude() {
      Actor<?> actor = Actor.run("intruder", intrusion);
      awaitRest(actor);
      intruder = actor;
    }

    private static void awaitRest(Actor<?> actor) {
      Await.until(
          () -> "this thread sleeps or ends: " + actor,
          () ->
              actor.isDone()
                  || actor.thread().getState() == Thread.State.WAITING
                  || isNappingAtTheGuard(actor.thread()));
    }

    private static boolean isNappingAtTheGuard(Thread thread) {
      return thread.getState() == Thread.State.TIMED_WAITING
          && Stream.of(thread.getStackTrace())
              .anyMatch(frame -> frame.getClassName().equals(Guard.class.getName()));
    }
  }
}
