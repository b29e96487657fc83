package dev.malthus.primitives;

import java.time.Duration;

/** The policies under which every primitive must keep its contract. */
enum PolicyUnderTest {
  MOSTLY_LIFO(AdmissionPolicy.mostlyLifo()),
  FIFO(AdmissionPolicy.fifo()),
  LIFO(AdmissionPolicy.lifo()),
  PAPER(AdmissionPolicy.mostlyLifo().withoutPatience().withBarging(false)),
  /** Makes reservations common, so that cancellations race them. */
  EAGER(AdmissionPolicy.mostlyLifo().withPatience(Duration.ZERO, 1));

  @SuppressWarnings("ImmutableEnumChecker") // A policy is immutable, but not annotated as such.
  final AdmissionPolicy policy;

  PolicyUnderTest(AdmissionPolicy policy) {
    this.policy = policy;
  }
}
