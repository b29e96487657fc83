package dev.malthus.primitives;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.malthus.testkit.Actor;
import dev.malthus.testkit.Await;
import java.time.Duration;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.EdgeCasesMode;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.PropertyDefaults;
import net.jqwik.api.Provide;
import net.jqwik.api.RandomDistribution;
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.lifecycle.AddLifecycleHook;

/**
 * The semaphore against a sequential model, blocked threads included. Without chance and without a
 * patience time, the policy fixes exactly who is served after each step.
 */
@AddLifecycleHook(TryDeadline.class)
@PropertyDefaults(edgeCases = EdgeCasesMode.NONE)
class SemaphoreModelTest {
  enum Kind {
    ACQUIRE,
    RELEASE,
    TRY_ACQUIRE,
    REDUCE,
    DRAIN,
    INTERRUPT
  }

  record Step(Kind kind, int number) {}

  private record Request(Actor<?> actor, int permits) {}

  @Provide
  Arbitrary<AdmissionPolicy> policies() {
    Arbitrary<AdmissionPolicy> patient =
        GeneratedPolicies.withPatienceOf(Duration.ZERO)
            .map(policy -> policy.withAppendProbability(Math.floor(policy.appendProbability())));
    return Arbitraries.oneOf(patient, patient, patient.map(AdmissionPolicy::withoutPatience));
  }

  @Provide
  Arbitrary<List<Step>> scripts() {
    return Combinators.combine(
            Arbitraries.oneOf(
                Arbitraries.of(Kind.class), Arbitraries.of(Kind.ACQUIRE, Kind.RELEASE)),
            Arbitraries.integers().between(0, 5))
        .as(Step::new)
        .list()
        .ofMaxSize(50)
        .withSizeDistribution(RandomDistribution.uniform());
  }

  @Property(tries = 80, seed = "1")
  void permitsAndWaitersFollowTheModel(
      @ForAll("policies") AdmissionPolicy policy,
      @ForAll @IntRange(min = -2, max = 4) int permits,
      @ForAll("scripts") List<Step> script) {
    Machine machine = new Machine(policy, permits);
    script.forEach(machine::perform);
    machine.close();
  }

  private static final class Machine {
    private final CrSemaphore semaphore;
    private final LineModel<Request> line;
    private final boolean appends;
    private int permits;

    Machine(AdmissionPolicy policy, int permits) {
      this.semaphore = new CrSemaphore(permits, policy);
      this.line = new LineModel<>(policy);
      this.appends = policy.appendProbability() == 1;
      this.permits = permits;
    }

    void perform(Step step) {
      int number = step.number;
      switch (step.kind) {
        case ACQUIRE -> acquire(number + 1);
        case TRY_ACQUIRE -> assertEquals(take(number), semaphore.tryAcquire(number));
        case RELEASE -> {
          semaphore.release(number);
          permits += number;
        }
        case REDUCE -> {
          semaphore.reducePermits(number);
          permits -= number;
        }
        case DRAIN -> drain();
        case INTERRUPT -> interrupt(number);
      }
      // Joining comes first, because inspecting the semaphore could make up for a lost wake-up.
      for (Request next = next(); next != null; next = next()) {
        next.actor.join();
        permits -= next.permits;
        line.countGrant();
        line.remove(next);
      }
      assertEquals(line.size(), semaphore.getQueueLength(), "waiters");
      assertEquals(unreserved(), semaphore.availablePermits(), "permits");
    }

    void close() {
      semaphore.close();
      line.byArrival().forEach(request -> request.actor.joinFailure(IllegalStateException.class));
      assertThrows(IllegalStateException.class, semaphore::tryAcquire);
      semaphore.release();
      assertEquals(permits + 1, semaphore.availablePermits(), "permits after closing");
    }

    private void acquire(int wanted) {
      Actor<?> actor = Actor.run("acquire-" + wanted, () -> semaphore.acquire(wanted));
      if (take(wanted)) {
        actor.join();
      } else {
        line.add(new Request(actor, wanted), appends);
        Await.until("the request waits", () -> semaphore.getQueueLength() == line.size());
      }
    }

    private void drain() {
      int expected = unreserved();
      assertEquals(expected, semaphore.drainPermits());
      if (expected < 0) {
        permits = 0;
      } else {
        take(expected);
      }
    }

    private void interrupt(int rank) {
      if (line.size() > 0) {
        Request request = line.byArrival().get(rank % line.size());
        request.actor.interrupt().joinFailure(InterruptedException.class);
        line.remove(request);
      }
    }

    private boolean take(int wanted) {
      boolean possible = wanted <= unreserved();
      if (possible && wanted > 0) {
        permits -= wanted;
        line.countGrant();
      }
      return possible;
    }

    private int unreserved() {
      return line.reserved() == null ? permits : Math.min(0, permits);
    }

    private Request next() {
      return line.next(request -> request.permits <= permits);
    }
  }
}
