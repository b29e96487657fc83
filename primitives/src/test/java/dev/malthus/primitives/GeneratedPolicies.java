package dev.malthus.primitives;

import java.time.Duration;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;

/** Policies for properties. They shrink toward pure LIFO order, which starves most readily. */
public final class GeneratedPolicies {
  private GeneratedPolicies() {}

  /** Policies with a patience whose time is one of those given. */
  public static Arbitrary<AdmissionPolicy> withPatienceOf(Duration... times) {
    return Combinators.combine(
            Arbitraries.of(0.0, 0.001, 0.3, 1.0),
            Arbitraries.of(times),
            Arbitraries.integers().between(0, 5),
            Arbitraries.of(true, false),
            Arbitraries.of(Duration.ZERO, AdmissionPolicy.mostlyLifo().spin()))
        .as(
            (append, time, overtakes, barging, spin) ->
                AdmissionPolicy.mostlyLifo()
                    .withAppendProbability(append)
                    .withPatience(time, overtakes)
                    .withBarging(barging)
                    .withSpin(spin));
  }
}
