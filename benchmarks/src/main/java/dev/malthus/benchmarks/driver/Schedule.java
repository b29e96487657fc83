package dev.malthus.benchmarks.driver;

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

  /** Returns this schedule with both parts multiplied. */
  public Schedule times(double factor) {
    return new Schedule(warmUpSeconds * factor, measuredSeconds * factor);
  }

  /** Returns the length of the warm-up. */
  public long warmUpNanos() {
    return (long) (warmUpSeconds * 1e9);
  }

  /** Returns the length of the measured part. */
  public long measuredNanos() {
    return (long) (measuredSeconds * 1e9);
  }
}
