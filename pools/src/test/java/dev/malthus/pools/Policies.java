package dev.malthus.pools;

import dev.malthus.primitives.AdmissionPolicy;
import java.time.Duration;
import java.util.List;

/** The policies that the tests cover. */
final class Policies {
  static final String ALL = "dev.malthus.pools.Policies#all";

  static final AdmissionPolicy PAPER =
      AdmissionPolicy.mostlyLifo().withoutPatience().withBarging(false);

  /** Promotes all the time, so that rare paths become common. */
  static final AdmissionPolicy IMPATIENT =
      AdmissionPolicy.mostlyLifo().withPatience(Duration.ZERO, 1);

  private Policies() {}

  static List<AdmissionPolicy> all() {
    return List.of(
        AdmissionPolicy.mostlyLifo(),
        AdmissionPolicy.fifo(),
        AdmissionPolicy.lifo(),
        PAPER,
        IMPATIENT);
  }
}
