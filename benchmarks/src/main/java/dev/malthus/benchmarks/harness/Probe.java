package dev.malthus.benchmarks.harness;

import dev.malthus.testkit.AdmissionRecorder;
import org.jspecify.annotations.Nullable;

/** Times one thread's wait within a step. Steps outside the sample get {@link #OFF}. */
public final class Probe {
  /** Reads no clock and writes nothing. */
  public static final Probe OFF = new Probe(null);

  private final AdmissionRecorder.@Nullable Log log;
  private long arrivedNanos;
  private long admittedNanos;

  Probe(AdmissionRecorder.@Nullable Log log) {
    this.log = log;
  }

  /** Returns whether this step is in the sample. */
  @SuppressWarnings("ReferenceEquality")
  public boolean isOn() {
    return this != OFF;
  }

  /** Notes that the wait begins. */
  public void arrive() {
    if (isOn()) {
      if (log != null) {
        log.arrive();
      }
      arrivedNanos = System.nanoTime();
    }
  }

  /** Notes that the wait has ended. */
  public void admit() {
    if (isOn()) {
      admittedNanos = System.nanoTime();
      if (log != null) {
        log.admit();
      }
    }
  }

  /** Notes a wait that was timed elsewhere. */
  public void waited(long fromNanos, long toNanos) {
    if (isOn()) {
      arrivedNanos = fromNanos;
      admittedNanos = toNanos;
    }
  }

  /** Returns the part of the last wait that lies after a moment; negative if it ended before. */
  long waitSince(long startNanos) {
    return Math.min(admittedNanos - arrivedNanos, admittedNanos - startNanos);
  }
}
