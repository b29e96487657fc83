package dev.malthus.testkit;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/**
 * Waits for a state, in place of a sleep. A wait that outlasts {@link #DEADLINE} throws {@link
 * AssertionError}. Interrupts do not end a wait, and the caller's interrupt status is kept.
 */
public final class Await {
  /**
   * How long any one wait may take: 20 seconds, which only a hang reaches even on a loaded machine,
   * or the number of seconds in the system property {@code malthus.testkit.deadlineSeconds}.
   */
  public static final Duration DEADLINE =
      Duration.ofSeconds(Long.getLong("malthus.testkit.deadlineSeconds", 20));

  /** Most states are reached within one trip through the scheduler. */
  private static final long FIRST_PAUSE_NANOS = 10_000;

  /** Keeps a long wait cheap, yet prompt. */
  private static final long LONGEST_PAUSE_NANOS = 2_000_000;

  private Await() {}

  /**
   * Waits until a condition holds.
   *
   * @param what the expected state, to complete the message "gave up waiting until ..."
   * @param condition tested repeatedly on the calling thread
   * @throws AssertionError if the deadline passes first
   */
  public static void until(String what, BooleanSupplier condition) {
    until(() -> what, condition);
  }

  /**
   * Waits until a condition holds, with a description that is computed only on failure.
   *
   * @param what the expected state, to complete the message "gave up waiting until ..."
   * @param condition tested repeatedly on the calling thread
   * @throws AssertionError if the deadline passes first
   */
  public static void until(Supplier<String> what, BooleanSupplier condition) {
    long start = System.nanoTime();
    long pause = FIRST_PAUSE_NANOS;
    boolean interrupted = false;
    try {
      while (!condition.getAsBoolean()) {
        if (System.nanoTime() - start > DEADLINE.toNanos()) {
          throw gaveUp(what.get());
        }
        interrupted |= Thread.interrupted();
        LockSupport.parkNanos(pause);
        pause = Math.min(2 * pause, LONGEST_PAUSE_NANOS);
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /**
   * Waits until a thread is parked on a blocker, with or without a timeout. A thread that sleeps,
   * waits on a monitor or is itself in one of these waits does not count.
   *
   * @param thread the thread to watch
   * @throws AssertionError if the thread ends or the deadline passes first
   */
  public static void parked(Thread thread) {
    until(
        () -> "this thread parks: " + describe(thread),
        () -> {
          if (thread.getState() == Thread.State.TERMINATED) {
            throw new AssertionError(thread.getName() + " ended, but was expected to park");
          }
          return isParked(thread);
        });
  }

  static boolean isParked(Thread thread) {
    Thread.State state = thread.getState();
    return (state == Thread.State.WAITING || state == Thread.State.TIMED_WAITING)
        && LockSupport.getBlocker(thread) != null;
  }

  static AssertionError gaveUp(String what) {
    return new AssertionError(
        "after " + DEADLINE.toSeconds() + " s, gave up waiting until " + what);
  }

  static String describe(Thread thread) {
    StringBuilder text = new StringBuilder(thread.getName()).append(", ").append(thread.getState());
    Object blocker = LockSupport.getBlocker(thread);
    if (blocker != null) {
      // Not toString(): it may need the very lock that is stuck.
      text.append(" on a ").append(blocker.getClass().getName());
    }
    for (StackTraceElement frame : thread.getStackTrace()) {
      text.append("\n\t\tat ").append(frame);
    }
    return text.toString();
  }
}
