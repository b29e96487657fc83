package dev.malthus.primitives.internal.waiting;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;

import dev.malthus.primitives.AdmissionPolicy;
import dev.malthus.primitives.Engine;
import dev.malthus.primitives.GeneratedPolicies;
import dev.malthus.primitives.LineModel;
import dev.malthus.primitives.TryDeadline;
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
import net.jqwik.api.lifecycle.AddLifecycleHook;

/** Each single decision of the wait list: a promotion comes neither late nor early. */
@AddLifecycleHook(TryDeadline.class)
@PropertyDefaults(edgeCases = EdgeCasesMode.NONE)
class WaitListModelTest {
  enum Kind {
    ARRIVE,
    SERVE,
    BARGE,
    CANCEL,
    PASS_TIME
  }

  /** The number is a request's size, a waiter's rank or nanoseconds; the draw is in percent. */
  record Step(Kind kind, int number, int draw) {}

  @Provide
  Arbitrary<AdmissionPolicy> policies() {
    // Times as small as the steps, so that the clock often lands exactly on the limit.
    Arbitrary<AdmissionPolicy> patient =
        GeneratedPolicies.withPatienceOf(Duration.ZERO, Duration.ofNanos(1), Duration.ofNanos(6));
    return Arbitraries.oneOf(patient, patient, patient.map(AdmissionPolicy::withoutPatience));
  }

  @Provide
  Arbitrary<List<Step>> scripts() {
    return Combinators.combine(
            Arbitraries.oneOf(Arbitraries.of(Kind.class), Arbitraries.of(Kind.ARRIVE, Kind.SERVE)),
            Arbitraries.integers().between(1, 4),
            Arbitraries.integers().between(0, 99))
        .as(Step::new)
        .list()
        .ofMaxSize(120)
        .withSizeDistribution(RandomDistribution.uniform());
  }

  @Property(tries = 200, seed = "1")
  void everyDecisionIsTheOneThatThePolicyPrescribes(
      @ForAll("policies") AdmissionPolicy policy, @ForAll("scripts") List<Step> script) {
    long[] now = {Long.MAX_VALUE - 10};
    double[] draw = {0};
    WaitList list = new WaitList(Engine.rulesOf(policy), () -> now[0], () -> draw[0]);
    LineModel<Waiter> model = new LineModel<>(policy);
    for (Step step : script) {
      switch (step.kind) {
        case ARRIVE -> {
          Waiter waiter = new Waiter(step.number, Waiter.NO_DEADLINE);
          draw[0] = step.draw / 100.0;
          list.add(waiter);
          model.add(waiter, draw[0] < policy.appendProbability());
        }
        case SERVE -> serve(list, model, step.number);
        case BARGE -> {
          if (policy.barging() && model.reserved() == null) {
            list.overtaken(1);
            model.countGrant();
          }
        }
        case CANCEL -> {
          if (step.number <= model.size()) {
            Waiter waiter = model.byArrival().get(step.number - 1);
            list.remove(waiter);
            list.remove(waiter); // A second removal must do nothing.
            model.remove(waiter);
          }
        }
        case PASS_TIME -> {
          now[0] += step.number;
          model.pass(step.number);
        }
      }
      assertEquals(model.size(), list.size());
      assertSame(model.reserved(), list.reserved(), "the reservation");
      assertSame(model.next(waiter -> true), list.next(), "the next grant");
      assertEquals(
          model.size() == 0 || (policy.barging() && model.reserved() == null),
          list.reserved() == null && list.admits(Integer.MAX_VALUE),
          "whether a running thread may pass");
    }
  }

  private static void serve(WaitList list, LineModel<Waiter> model, int available) {
    Waiter next = model.next(waiter -> waiter.amount <= available);
    if (model.reserved() == null) {
      assertSame(next, list.firstThatFits(available), "the first request that fits");
    }
    if (next != null) {
      list.overtaken(1);
      list.remove(next);
      model.countGrant();
      model.remove(next);
    }
  }
}
