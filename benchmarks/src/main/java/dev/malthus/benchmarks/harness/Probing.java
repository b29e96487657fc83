package dev.malthus.benchmarks.harness;

/** Which steps are timed. Two clock readings cost more than some of the operations measured. */
public enum Probing {
  /** Every step, for steps that dwarf a clock reading. */
  EVERY_STEP,
  /** A sample, which gives percentiles but no worst wait. */
  SAMPLED,
  /** A sample while the rate is measured; the waits come from a second run that times all steps. */
  SECOND_RUN,
  /** As {@link #SECOND_RUN}, and that run also records the order of admission. */
  SECOND_RUN_WITH_ORDER
}
