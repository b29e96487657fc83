package dev.malthus.testkit;

import java.time.Duration;
import java.util.Objects;

/**
 * One wait by one thread. Times are nanoseconds on any one clock, real or simulated.
 *
 * @param thread the name that identifies the thread within its history
 * @param arrivedNanos when the thread began to wait
 * @param endedNanos when it was admitted, gave up, or was last seen waiting
 * @param admitted whether it got what it waited for
 */
public record Attempt(String thread, long arrivedNanos, long endedNanos, boolean admitted) {
  /**
   * Checks the components.
   *
   * @param thread the thread's name
   * @param arrivedNanos the start of the wait
   * @param endedNanos the end of the wait
   * @param admitted whether the wait succeeded
   * @throws NullPointerException if {@code thread} is null
   * @throws IllegalArgumentException if the attempt ends before it arrives
   */
  public Attempt {
    Objects.requireNonNull(thread, "thread is null");
    if (endedNanos < arrivedNanos) {
      throw new IllegalArgumentException(
          "endedNanos is %d, before arrivedNanos %d; are they swapped?"
              .formatted(endedNanos, arrivedNanos));
    }
  }

  /** {@return how long the thread waited} */
  public Duration waited() {
    return Duration.ofNanos(endedNanos - arrivedNanos);
  }
}
