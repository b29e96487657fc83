package dev.malthus.primitives.internal.waiting;

/** How a wait ended. */
public enum Outcome {
  /** The request was carried out, or the condition was signalled. */
  GRANTED,
  /** The time ran out first. */
  TIMED_OUT,
  /** The thread was interrupted first. */
  INTERRUPTED,
  /** The supply was closed first. */
  CLOSED,
  /** The thread is leaving with an error, so no caller ever sees this. */
  UNWOUND
}
