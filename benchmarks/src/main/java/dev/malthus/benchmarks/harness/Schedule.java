package dev.malthus.benchmarks.harness;

/** How long a run warms up, and how long it is then measured. */
public record Schedule(double warmUpSeconds, double measuredSeconds) {
  /** Rejects times that cannot be run. */
  public Schedule {
    if (!Double.isFinite(warmUpSeconds) || warmUpSeconds < 0) {
      throw new IllegalArgumentException("warm-up is " + warmUpSeconds + " s; use 0 or more");
    }
    if (!Double.isFinite(measuredSeconds) || measuredSeconds <= 0) {
      throw new IllegalArgumentException("seconds is " + measuredSeconds + "; use more than 0");
    }
  }

  /** Returns this schedule with its two parts multiplied. */
  public Schedule times(double warmUpFactor, double measuredFactor) {
    return new Schedule(warmUpSeconds * warmUpFactor, measuredSeconds * measuredFactor);
  }
}
